from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, network_parameters, papers
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class SmoothLevels(Algorithm):
    """Fills the gaps in a network's levels, takes out their noise, and gives an SD for every well on every day.

    It is Fujima's Kalman filter and fixed-interval smoother, on the water balance of the wells' Thiessen cells. Only
    the wells and their levels are needed. Readings may be irregular, and wells may start and stop at any time. A
    reading that is far from what the others lead one to expect is marked as an outlier, and is not used.

    Levels are elevations in metres. Known recharge and pumping sharpen the result, and the aquifer's K, storage and
    thickness serve as a first guess.

    Example: in the riverside example, choose the wells and the levels. The report draws the hydrographs.
    """

    ID = "smoothlevels"
    TITLE = "Smooth levels and fill gaps"
    TAGS = "Kalman, filter, smoother, gaps, missing, hydrograph, outliers, time series, water level"
    MANUAL = "well-networks.md"
    ICON = "levels"
    PAPER = papers.FUJIMA

    def declare(self) -> list[Any]:
        return [
            *declare.only(("INPUT", "LEVELS", "BOUNDARY"), network_parameters.network()),
            declare.layer_output("OUTPUT", "Smoothed levels", "table", required=True),
            declare.report(),
            declare.rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.wells.identify import first_diffusivity
        from ...algorithms.wells.smoothing import smooth_levels
        from ..layers.network_writer import write_smoothed
        from ..reports.levels import add_levels

        network, _ = network_parameters.read_network(job)
        guess = first_diffusivity(network, network_parameters.read_prior(job))
        smoothed = smooth_levels(network, network_parameters.read_noise(job), guess, job.progress.part(0.02, 0.95))
        write_smoothed(job, "OUTPUT", network, smoothed)
        if job.wants("REPORT"):
            add_levels(job.report("Smoothed levels"), network, smoothed, job.progress)
