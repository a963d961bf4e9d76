from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, papers, parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class CrossValidate(Algorithm):
    """Estimates each well from the others, to show how large the errors are and whether the error bars hold.

    A variance ratio near 1 means that the SDs can be trusted (Fujima). The error is the estimate minus the measured
    value, in log10 units under log10. The report names wells that look like typing errors.

    With several samples per borehole, give the borehole's field as the group: a sample's neighbours in its own hole
    would flatter the result.

    Example: under log10, an RMSE of 0.3 means that an estimate is typically off by a factor of 2.
    """

    ID = "crossvalidate"
    TITLE = "Cross-validate"
    TAGS = "leave one out, validation, error, outliers, kriging, geostatistics"
    MANUAL = "kriging.md"
    ICON = "scatter"
    PAPER = papers.FUJIMA

    def declare(self) -> list[Any]:
        return [
            *parameters.samples(),
            *parameters.model_or_fit(),
            declare.field("GROUP_FIELD", "Field of groups to leave out whole, such as boreholes", optional=True),
            *parameters.neighbourhood(),
            declare.layer_output("OUTPUT", "Cross-validation", "point", required=True),
            declare.report(),
            *parameters.fitted_and_rejected(),
            declare.number_output("MEAN_ERROR", "Mean error (transformed units)"),
            declare.number_output("RMSE", "Root-mean-square error (transformed units)"),
            declare.number_output("VARIANCE_RATIO", "Variance ratio"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.crossvalidation import cross_validate
        from ..reports import validation
        from ..styles.basic import graduated

        group_field = job.text("GROUP_FIELD")
        groups = job.table("INPUT").texts(group_field) if group_field else None
        survey = parameters.read_survey(job)
        neighbourhood = parameters.read_neighbourhood(job, survey)
        study = parameters.make_study(job, survey, fit_share=0.8)
        wells = study.wells
        groups = None if groups is None else groups[wells.rows]
        result = cross_validate(study.model, wells.samples, neighbourhood, groups, job.progress.part(0.8, 1))
        job.progress.info(validation.verdict(result)[0])

        estimate = result.estimate
        job.write_features(
            "OUTPUT",
            {"estimate": estimate.median, "sd": estimate.sd, "error": result.error, "zscore": result.zscore},
            source=wells.table,
            title=f"Cross-validation of {wells.field} (z-score)",
            style=graduated("zscore", "signed", reach=3),
        )
        if job.wants("REPORT"):
            validation.add_validation(job.report(f"Cross-validation of {wells.field}"), wells, result)
        return {"MEAN_ERROR": result.mean_error, "RMSE": result.rmse, "VARIANCE_RATIO": result.variance_ratio}
