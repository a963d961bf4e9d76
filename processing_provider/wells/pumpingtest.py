from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.errors import InputError
from ...algorithms.placeholders import MISSING_CODES
from .. import declare, papers
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ...algorithms.wells.pumping_test import PumpingTest as Readings
    from ..job import Job

METHODS = ("Cooper–Jacob", "Theis", "Theis recovery", "Hantush")
TIME_UNITS = ("min", "s", "h", "d")


class PumpingTest(Algorithm):
    """Finds transmissivity and storativity from the drawdown in a constant-rate test, with their standard errors.

    Cooper–Jacob fits a line to the part of the record that is straight and late enough. Theis fits the whole curve
    of a confined aquifer, and Hantush that of a leaky one. Theis recovery takes the time since the pump stopped, and
    either the rise since then or the drawdown that is left; it needs the pumping time.

    Several piezometers are fitted together if a field gives each reading's distance. Look at the report's plots
    before you trust the numbers: the derivative shows leakage and boundaries.

    Example: at 1,000 m³/d, a drawdown that grows by 0.5 m for each tenfold time gives a transmissivity of 366 m²/d.
    """

    ID = "pumpingtest"
    TITLE = "Analyse a pumping test"
    TAGS = "aquifer test, drawdown, Theis, Jacob, Hantush, recovery, transmissivity, storativity"
    MANUAL = "pumping-tests.md"
    ICON = "drawdown"
    PAPER = papers.THEIS

    def declare(self) -> list[Any]:
        return [
            declare.layer("INPUT", "Table of readings", "table"),
            declare.choice("METHOD", "Method", METHODS),
            declare.field("TIME_FIELD", "Field of the time since the pump started (recovery: stopped)"),
            declare.choice("TIME_UNIT", "Unit of time", TIME_UNITS),
            declare.field("DRAWDOWN_FIELD", "Field of the drawdown (m)"),
            declare.number("RATE", "Pumping rate (in the unit below)", low=0, decimals=15),
            declare.choice("RATE_UNIT", "Unit of the rate", map(units.label, units.RATE)),
            declare.number("DISTANCE", "Distance from the pumped well (m)", low=0, optional=True),
            declare.field("DISTANCE_FIELD", "Or the field of each reading's distance (m)", optional=True),
            declare.number("THICKNESS", "Aquifer thickness, for K (m)", low=0, optional=True),
            declare.number(
                "PUMPING_TIME", "Recovery: how long the pump ran (in the unit of time)", low=0, optional=True
            ),
            declare.layer_output("OUTPUT", "Fitted drawdown", "table", required=True),
            declare.report(),
            declare.rejected("table"),
            declare.number_output("TRANSMISSIVITY", "Transmissivity (m²/d)"),
            declare.number_output("STORATIVITY", "Storativity"),
            declare.number_output("CONDUCTIVITY", "Hydraulic conductivity (m/d)"),
            declare.number_output("TRANSMISSIVITY_SE", "Standard error of the transmissivity (m²/d)"),
            declare.number_output("STORATIVITY_SE", "Standard error of the storativity"),
            declare.number_output("LEAKAGE_FACTOR", "Leakage factor B (m)"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.wells.pumping_test import analyse
        from ..reports.pumping_test import add_pumping_test

        method, thickness = job.choice("METHOD", METHODS), job.number("THICKNESS", positive=True)
        test = _read_test(job, method == "Theis recovery")
        result = analyse(test, method, job.progress)
        transmissivity, storativity, leakage = result.transmissivity, result.storativity, result.leakage_factor
        job.progress.info(f"T = {transmissivity.value:.4g} ± {transmissivity.error:.2g} m²/d.")
        if storativity:
            job.progress.info(f"S = {storativity.value:.3g} ± {storativity.error:.2g}.")
        conductivity = transmissivity.value / thickness if thickness else None
        slip = units.conductivity_warning(conductivity, "m/d") if conductivity else None
        if slip:
            job.progress.warn(slip)

        columns = {"fitted": result.fitted, "residual": test.drawdown - result.fitted, "used": result.used.astype(int)}
        job.write_features("OUTPUT", columns, source=job.table("INPUT"), title=f"Drawdown fitted by {method} (m)")
        if job.wants("REPORT"):
            add_pumping_test(
                job.report(f"Pumping test: {method}"), result, thickness, job.choice("TIME_UNIT", TIME_UNITS)
            )
        return {
            "TRANSMISSIVITY": transmissivity.value,
            "STORATIVITY": storativity and storativity.value,
            "CONDUCTIVITY": conductivity,
            "TRANSMISSIVITY_SE": transmissivity.error,
            "STORATIVITY_SE": storativity and storativity.error,
            "LEAKAGE_FACTOR": leakage and leakage.value,
        }


def _read_test(job: Job, is_recovery: bool) -> Readings:
    from ...algorithms.wells import pumping_test

    table, distance_field = job.table("INPUT"), job.text("DISTANCE_FIELD")
    time, drawdown = (table.numbers(job.text(name) or "") for name in ("TIME_FIELD", "DRAWDOWN_FIELD"))
    for name, unit in (
        ("TIME_FIELD", job.choice("TIME_UNIT", TIME_UNITS)),
        ("DRAWDOWN_FIELD", "m"),
        ("DISTANCE_FIELD", "m"),
    ):
        table.expect_unit(job.text(name) or "", unit)
    if bool(distance_field) == job.given("DISTANCE"):
        raise InputError(f"Give either {job.label('DISTANCE')} or {job.label('DISTANCE_FIELD')}, but not both.")
    distance = (
        table.numbers(distance_field) if distance_field else np.full(len(table), job.number("DISTANCE", positive=True))
    )
    table.refuse((distance <= 0) & table.usable, "the distance is not above 0")
    table.reject(np.isin(drawdown, MISSING_CODES), "the drawdown is a code for a missing value")
    table.reject(time <= 0, "their time is not after the start", expected=True)
    stop = job.number("PUMPING_TIME", positive=True)
    if stop and not is_recovery:
        table.reject(time > stop * (1 + 1e-9), "the pump had stopped", expected=True)
    elif stop and time[table.usable].min() >= stop:
        job.progress.warn(
            "No time is less than the pumping time, so the times are taken to count from the pump's start."
        )
        time = time - stop
        table.reject(time <= 0, "the pump had not yet stopped", expected=True)
    days, rows = units.factor(job.choice("TIME_UNIT", TIME_UNITS), "d"), table.usable
    rate = job.required_number("RATE", positive=True) * units.factor(job.choice("RATE_UNIT", units.RATE), "m3/d")
    return pumping_test.PumpingTest(time[rows] * days, drawdown[rows], distance[rows], rate, stop and stop * days)
