from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import declare, papers, parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class KrigeFeatures(Algorithm):
    """Estimates a measured value at points, or its average over polygons, with the SD of the error.

    The targets keep their fields and gain "estimate", in the measured unit, and "sd". Under log10 the SD is in log10
    units, and a polygon's estimate is its geometric mean.

    Example: give planned well sites as the targets, to see what transmissivity to expect at each.
    """

    ID = "krigefeatures"
    TITLE = "Krige to points or polygons"
    TAGS = "kriging, block, interpolation, average, sites, geostatistics"
    MANUAL = "kriging.md"
    ICON = "map"
    PAPER = papers.KRIGING

    def declare(self) -> list[Any]:
        return [
            *parameters.samples(),
            declare.layer("TARGETS", "Targets: points, or polygons to average over", "point", "polygon"),
            *parameters.model_or_fit(),
            declare.field(
                "TARGET_Z_FIELD",
                "Field of the targets' elevation, in 3D (map units)",
                "TARGETS",
                hint="Empty: the field named as the wells' one, else the z of the points.",
                optional=True,
                advanced=True,
            ),
            *parameters.zones(),
            *parameters.neighbourhood(),
            declare.layer_output("OUTPUT", "Estimates", "geometry", required=True),
            *parameters.fitted_and_rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.geostat.kriging import Kriger
        from ..layers.targets import read_targets
        from ..styles.basic import graduated

        survey = parameters.read_survey(job)
        table, neighbourhood = job.table("TARGETS"), parameters.read_neighbourhood(job, survey)
        study = parameters.make_study(job, survey)
        wells = study.wells
        kriger = Kriger(study.model, wells.samples, neighbourhood, job.progress)
        estimates, sds = np.full((2, len(table)), np.nan)
        for rows, targets in read_targets(job, table, study):
            part = job.progress.part(0.3 + 0.7 * rows[0] / len(table), 0.3 + 0.7 * (rows[-1] + 1) / len(table))
            estimate = kriger.estimate(targets, part)
            estimates[rows], sds[rows] = estimate.median, estimate.sd
        kriger.report_blanks(len(table), int(np.isnan(sds).sum()), "targets", job.progress)
        if study.model.transform == "log10":
            kind = "geometric mean over each polygon" if table.geometry_kind == "polygon" else "median"
            job.progress.info(f"'estimate' is the {kind}, in the measured unit. 'sd' is in log10 units.")
        job.write_features(
            "OUTPUT",
            {"estimate": estimates, "sd": sds},
            source=table,
            rows=np.arange(len(table)),
            title=f"{wells.field} at {table.name}",
            style=graduated("estimate", unit=wells.unit, log=study.model.transform == "log10"),
        )
