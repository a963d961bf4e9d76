from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, network_parameters, papers, parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job

METHODS = ("all days at once", "step by step")


class Identify(Algorithm):
    """Finds K and storage at the wells of a monitoring network from months of their levels, after Fujima.

    Each well that others surround has a water balance over its Thiessen cell. K and S are the values that best
    explain how its level follows its neighbours'. Give the base of an unconfined aquifer, or the thickness of a
    confined one. Levels alone show only the ratio K/S: recharge, pumping or a tested K tell the two apart.

    K is in m/d, and the SDs are in log10 units: 0.3 is a factor of 2. The field k_source says whether a well's K
    comes from the levels or is merely the prior. To map K, krige the field k with k_sd as its error, and with the
    variogram model that is written here. One fitted to the estimates, which are smoothed, gives too small an SD.

    "Step by step" is the paper's own procedure. It stays close to the expected values, and is there for comparison.

    Example: in the riverside example, choose the wells, the levels and the recharge, and set the base to 0 m. Then
    click a well of the result to see its hydrograph.
    """

    ID = "identify"
    TITLE = "Identify K from levels"
    TAGS = "inverse, calibration, conductivity, storage, specific yield, Kalman, water balance, monitoring, Fujima"
    MANUAL = "well-networks.md"
    ICON = "cells"
    PAPER = papers.FUJIMA

    def declare(self) -> list[Any]:
        return [
            *network_parameters.network(),
            *network_parameters.prior(),
            declare.choice("METHOD", "Method", METHODS, advanced=True),
            declare.layer_output("OUTPUT", "K and S at the wells", "point", required=True),
            declare.layer_output("LINKS", "K of the links", "line", ticked=True),
            declare.layer_output("SMOOTHED", "Smoothed levels", "table", ticked=True),
            declare.file_output("MODEL", "Variogram model of K, for kriging", parameters.MODEL_FILES, ticked=True),
            declare.report(),
            declare.rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.geostat.model_file import model_to_json
        from ...algorithms.wells.identify import identify
        from ..layers.network_writer import levels_key, write_links, write_smoothed
        from ..reports.identification import add_identification
        from ..reports.levels import add_levels
        from ..styles.basic import graduated
        from ..styles.marks import with_levels

        network, rows = network_parameters.read_network(job)
        prior, noise = network_parameters.read_prior(job), network_parameters.read_noise(job)
        result = identify(network, prior, job.choice("METHOD", METHODS), noise, job.progress.part(0.02, 0.95))

        k, s, links, style = result.conductivity, result.storage, result.links, graduated("k", unit="m/d", log=True)
        columns = {"k": k.value, "k_sd": k.sd, "s": s.value, "s_sd": s.sd, "k_source": k.source, "s_source": s.source}
        wells = job.table("INPUT")
        marked = with_levels(levels_key(result.smoothed), network_parameters.id_field(job), style)
        job.write_features("OUTPUT", columns, source=wells, rows=rows, title="K at the wells (m/d)", style=marked)
        write_links(
            job,
            network.cells,
            network.wells.ids,
            network.wells.xy,
            network_parameters.metres(job),
            {"k": links.value, "k_sd": links.sd, "k_source": links.source},
            title="K of the links (m/d)",
            style=style,
        )
        write_smoothed(job, "SMOOTHED", network, result.smoothed)
        job.write_text("MODEL", model_to_json(result.model))
        if job.wants("REPORT"):
            report = job.report("K and storage from levels")
            add_identification(report, network, result)
            add_levels(report, network, result.smoothed, job.progress)
