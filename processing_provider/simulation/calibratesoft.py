from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.errors import InputError
from .. import declare, indicator_parameters, papers, parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ...algorithms.geostat.indicator.calibration import Pairs
    from ..job import Job


class CalibrateSoft(Algorithm):
    """Learns what a soft variable, such as resistivity or a fracture count, says about a measured value such as K.

    Give pairs: rows that hold both, from the same place. The soft values are split into classes, and each class gets
    its own distribution of the value. B, from 0 (useless) to 1 (as good as a measurement), says how well the classes
    tell the values below a threshold from those above it. The report says whether the variable is worth using.

    Where pairs are few, borrow more from other sites, in the same units. The calibration file goes to “Krige
    indicators” and “Simulate indicators”.

    Example: in the rock mass example, choose the packer tests, with k in m/s as the measured value and fractures as the
    soft one.
    """

    ID = "calibratesoft"
    TITLE = "Calibrate soft data"
    TAGS = "Markov-Bayes, scattergram, resistivity, fractures, geophysics, indicator, secondary variable"
    MANUAL = "indicator-simulation.md"
    ICON = "scatter"
    PAPER = papers.KOBAYASHI

    def declare(self) -> list[Any]:
        rare: dict[str, Any] = {"optional": True, "advanced": True}
        layer, field, *limits = parameters.samples(spatial=False)
        layer.setDescription("Pairs of hard and soft values")
        return [
            layer,
            field,
            declare.field("SOFT_FIELD", "Field of the soft value"),
            *limits,
            indicator_parameters.thresholds("Such as 0.5,1,2.5. Empty: quantiles."),
            declare.text("SOFT_BREAKS", "Breaks between soft classes, in their unit (empty: quantiles)", optional=True),
            indicator_parameters.weight_field("Field of declustering weights"),
            declare.flag("DECLUSTER", "Without weights, decluster pairs that crowd in high or low values", **rare),
            declare.layer("EXTRA", "Pairs from other sites, in the same units", "table", optional=True),
            declare.field("EXTRA_FIELD", "Their field of the measured value (empty: the same name)", "EXTRA", **rare),
            declare.field("EXTRA_SOFT_FIELD", "Their field of the soft value (empty: the same name)", "EXTRA", **rare),
            declare.number("EXTRA_WEIGHT", "Weight of a borrowed pair (one of this site has 1)", 1, 0, advanced=True),
            declare.file_output("CALIBRATION", "Calibration", indicator_parameters.CALIBRATION_FILES, required=True),
            declare.layer_output("OUTPUT", "B by threshold", "table", ticked=True),
            declare.report(),
            declare.rejected("table"),
            declare.number_output("MEAN_B", "Mean cross-validated B"),
            declare.text_output("USED_THRESHOLDS", "Thresholds, for the calibration of a second source"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.indicator.calibration import Pairs, calibrate, judge
        from ...algorithms.geostat.indicator.calibration_file import calibration_to_json
        from ...algorithms.geostat.indicator.thresholds import as_text
        from ..reports.calibration import add_calibration

        table, soft_field = job.table("INPUT"), job.text("SOFT_FIELD")
        if soft_field is None:
            raise InputError(f"{job.label('SOFT_FIELD')} is needed.")
        soft = table.numbers(soft_field)
        weights = indicator_parameters.read_weights(table, job.text("WEIGHT_FIELD"))
        wells = parameters.read_samples(job, spatial=False)
        weights = _declustering(job, wells) if weights is None else weights[wells.rows]
        pairs = Pairs.of(wells.samples.values, soft[wells.rows], weights)
        if job.given("EXTRA"):
            pairs = _with_borrowed(job, pairs, wells.field, soft_field)

        thresholds, breaks = (indicator_parameters.read_levels(job, name) for name in ("THRESHOLDS", "SOFT_BREAKS"))
        calibration = calibrate(pairs, thresholds, breaks, job.progress)
        calibration = replace(calibration, value_unit=wells.unit, soft_name=soft_field)
        worth = judge(pairs, calibration, job.progress)
        job.progress.info(worth.verdict())
        job.write_text("CALIBRATION", calibration_to_json(calibration))
        columns = {
            "threshold": calibration.thresholds,
            "cdf": calibration.cdf,
            "b": calibration.b,
            "b_cv": calibration.validated_b,
        }
        job.write_features("OUTPUT", columns, title=f"B of {soft_field} by threshold {units.label(wells.unit)}".strip())
        if job.wants("REPORT"):
            add_calibration(job.report(f"Calibration of {soft_field}"), pairs, calibration, worth, wells.field)
        return {"MEAN_B": worth.mean_b, "USED_THRESHOLDS": as_text(calibration.thresholds)}


def _declustering(job: Job, wells: parameters.Wells) -> np.ndarray | None:
    """Weights if they are asked for. Otherwise, a warning where they would matter."""
    from ...algorithms.geostat.indicator.declustering import automatic_weights

    is_asked = job.flag("DECLUSTER")
    if not is_asked and wells.table.geometry_kind != "point" and not (wells.table.has("x") and wells.table.has("y")):
        return None
    points = wells.table.points("refuse" if is_asked else "keep")[wells.rows]
    if np.isnan(points).any():
        return None
    weights = automatic_weights(points, wells.samples.values, job.progress if is_asked else job.progress.quiet())
    if not is_asked and np.ptp(weights) > 0:
        job.progress.warn(
            "The pairs crowd in high or low values, and count equally. Maps made with this calibration will lean the "
            "same way. Turn DECLUSTER on, or give weights."
        )
    return weights if is_asked else None


def _with_borrowed(job: Job, pairs: Pairs, field: str, soft_field: str) -> Pairs:
    from ...algorithms.geostat.indicator.calibration import Pairs

    table, weight_field = job.table("EXTRA"), job.text("WEIGHT_FIELD")
    values = table.numbers(job.text("EXTRA_FIELD") or field)
    soft = table.numbers(job.text("EXTRA_SOFT_FIELD") or soft_field)
    weights = indicator_parameters.read_weights(table, weight_field if table.has(weight_field or "") else None)
    low, high = job.number("VALID_MIN"), job.number("VALID_MAX")
    if low is not None:
        table.reject(values < low, f"the value is below the lowest valid one, {low:g}", expected=True)
    if high is not None:
        table.reject(values > high, f"the value is above the highest valid one, {high:g}", expected=True)
    rows = table.usable
    other = Pairs.of(values[rows], soft[rows], None if weights is None else weights[rows])
    for kind, own, borrowed in (("measured", pairs.values, other.values), ("soft", pairs.soft, other.soft)):
        if borrowed.min() > own.max() or borrowed.max() < own.min():
            job.progress.warn(f"The {kind} values of '{table.name}' do not overlap this site's. Check their unit.")
    job.progress.info(f"{len(other):,} pairs are borrowed from '{table.name}', beside this site's {len(pairs):,}.")
    return pairs.borrowing(other, job.required_number("EXTRA_WEIGHT", positive=True))
