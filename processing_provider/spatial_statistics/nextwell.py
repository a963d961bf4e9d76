from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import declare, papers, parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class NextWell(Algorithm):
    """Finds the places where new wells would cut the mean kriging variance of an area most, in order.

    Each place is the best one once those ranked before it exist. "mean_variance" is what is then left, in squared
    units of the values, or of their log10.

    Example: give the licence area as the mask, and ask for the three wells that the budget allows.
    """

    ID = "nextwell"
    TITLE = "Site the next wells"
    TAGS = "sampling design, monitoring network, drilling, infill, variance, kriging"
    MANUAL = "kriging.md"
    ICON = "well"
    PAPER = papers.KRIGING

    def declare(self) -> list[Any]:
        return [
            *parameters.samples(),
            *parameters.model_or_fit(),
            *parameters.area("Area of interest (empty: the wells' convex hull)"),
            declare.number("COUNT", "Number of new wells", 5, low=1, integer=True),
            declare.layer_output("OUTPUT", "Next wells", "point", required=True),
            *parameters.fitted_and_rejected(),
            declare.number_output("MEAN_VARIANCE", "Mean kriging variance without new wells"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.siting import check_siting, site_wells
        from ..styles.basic import plain

        survey = parameters.read_survey(job)
        area, count = parameters.read_area(job, survey), job.integer("COUNT") or 0
        check_siting(survey.wells.samples, count)
        study = parameters.make_study(job, survey)
        siting = site_wells(study.model, study.wells.samples, area, count, job.progress.part(0.3, 1))
        before, after = siting.present_variance, siting.mean_variance[-1]
        job.progress.info(f"The mean variance falls from {before:.4g} to {after:.4g}, by {1 - after / before:.1%}.")
        columns = {"rank": np.arange(1, count + 1), "mean_variance": siting.mean_variance}
        job.write_features("OUTPUT", columns, siting.points, style=plain("#d9622b", label="rank"))
        return {"MEAN_VARIANCE": before}
