from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, papers, parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class Distribution(Algorithm):
    """Tests whether values are closer to a normal or a log-normal distribution, by Takeuchi's criterion as Fujima
    uses it. The smaller of HN (normal) and HL (log-normal) wins.

    If the values are log-normal, krige them with the transform log10. HL is empty where a value is zero or negative.

    Example: choose the wells and their field of K, and type the unit m/s. BEST is lognormal if HL is below HN.
    """

    ID = "distribution"
    TITLE = "Test the distribution"
    TAGS = "histogram, normal, lognormal, probability plot, Takeuchi, statistics"
    MANUAL = "kriging.md"
    ICON = "histogram"
    PAPER = papers.FUJIMA

    def declare(self) -> list[Any]:
        return [
            *parameters.samples(spatial=False),
            declare.report(required=True),
            declare.rejected("table"),
            declare.number_output("HL", "Criterion of the log-normal distribution"),
            declare.number_output("HN", "Criterion of the normal distribution"),
            declare.text_output("BEST", "The better distribution"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.distribution import takeuchi
        from ..reports.distribution import add_distribution

        wells = parameters.read_samples(job, spatial=False)
        test = takeuchi(wells.samples.values)
        if test.lognormal is None:
            count = (wells.samples.values <= 0).sum()
            job.progress.info(f"{count:,} values are zero or negative, so the values cannot be log-normal.")
        add_distribution(job.report(f"Distribution of {wells.field}"), wells, test)
        return {"HL": test.lognormal, "HN": test.normal, "BEST": test.best}
