from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, papers, parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


SHAPES = {
    "best": None,
    **{shape: shape for shape in ("exponential", "spherical", "gaussian", "matern", "linear", "power", "logarithmic")},
    "pure nugget": "nugget",
}
TRENDS = {"best": None, "constant": 0, "linear": 1, "quadratic": 2}
ANISOTROPIES = {"best": None, "none": "none", "along the axes": "axes", "any direction": "any"}
METHODS = ("ML", "REML", "least squares")


class FitVariogram(Algorithm):
    """Finds how a measured value varies with distance, and saves that as a model for kriging and seepage.

    A trend and a covariance are fitted together by maximum likelihood, after Tanaka, Okuno and Suzuki. Wherever
    "best" is chosen, every alternative is fitted and they are compared by AIC. A trend or an anisotropy is kept only
    where the data clearly show it.

    Example: choose the wells and their field of K, type the unit m/s, and set the transform to log10.
    """

    ID = "fitvariogram"
    TITLE = "Fit variogram"
    TAGS = "semivariogram, covariance, likelihood, geostatistics, anisotropy, nugget, sill, range"
    MANUAL = "kriging.md"
    ICON = "variogram"
    PAPER = papers.TANAKA

    def declare(self) -> list[Any]:
        return [
            *parameters.samples(),
            parameters.transform(),
            declare.choice("SHAPE", "Shape", SHAPES),
            declare.choice("TREND", "Trend", TRENDS),
            declare.choice("ANISOTROPY", "Anisotropy", ANISOTROPIES),
            declare.choice("METHOD", "Method", METHODS, advanced=True),
            declare.field(
                "ZONE_FIELD", "Field of strata or zones, each with its own model", optional=True, advanced=True
            ),
            declare.number("LAG", "Width of a distance class (map units)", low=0, optional=True, advanced=True),
            declare.number(
                "MAX_LAG", "Longest distance of the classes (map units)", low=0, optional=True, advanced=True
            ),
            declare.file_output("MODEL", "Variogram model", parameters.MODEL_FILES, required=True),
            declare.layer_output("OUTPUT", "Experimental variogram", "table"),
            declare.layer_output("CANDIDATES", "Candidate models", "table"),
            declare.report(),
            declare.rejected(),
            declare.number_output("AIC", "AIC of the chosen model"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.fitting import fit_model
        from ...algorithms.geostat.intervals import fit_intervals
        from ...algorithms.geostat.model_file import model_to_json
        from ..layers.fit_tables import candidate_columns, class_columns
        from ..reports import variogram

        zone_field = job.text("ZONE_FIELD")
        wells = parameters.read_samples(job, job.choice("TRANSFORM", parameters.TRANSFORMS), zone_field)
        options = parameters.fit_options(
            job,
            wells,
            shape=job.choice("SHAPE", SHAPES),
            trend=job.choice("TREND", TRENDS),
            anisotropy=job.choice("ANISOTROPY", ANISOTROPIES),
            method=job.choice("METHOD", METHODS),
            lag=job.number("LAG", positive=True),
            max_lag=job.number("MAX_LAG", positive=True),
            zone_field=zone_field,
        )
        fit = fit_model(wells.samples, options, job.progress.part(0, 0.85))
        intervals = [fit_intervals(zone, job.progress) for zone in fit.zones]

        job.write_text("MODEL", model_to_json(fit.model))
        if job.wants("OUTPUT"):
            job.write_features("OUTPUT", class_columns(fit, options, job.progress))
        job.write_features("CANDIDATES", candidate_columns(fit))
        if job.wants("REPORT"):
            variogram.add_fit(job.report(f"Variogram of {wells.field}"), wells, fit, options, intervals, job.progress)
        return {"AIC": fit.aic}
