from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.errors import InputError, listing
from .. import declare, papers, simulation_parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ...algorithms.flow.crosshole import Stations
    from ..job import Job

_NORMALISATIONS = {"the largest of each injection": True, "the largest of all": False}
_NAME_FIELDS = ("name", "id", "well", "well_id", "point")


class CrossHole(Algorithm):
    """Simulates steady injection tests in each realisation of a 3D stack of K, and scores them against measured ones.

    Each injection runs alone, and the head is fixed on all six faces of the block. The result is the mean and SD of
    the rise of head, in metres, at each observation point. A negative rate is pumping.

    Measured responses are a table with the fields injection, observation and response, where the first two hold the
    points' names. The score is that of Kobayashi, Hinata and Fujii: both sets of responses are divided by their
    largest, and the squared differences are summed. Lower is better, and the unit of the responses does not matter.

    Example: in the rock mass example, give a stack from “Simulate indicators”, the injections with their rate in m³/s,
    the observation points, and z as the field of elevation.
    """

    ID = "crosshole"
    TITLE = "Cross-hole test"
    TAGS = "injection, interference test, packer, 3D flow, rock, score, hydraulic tomography"
    MANUAL = "indicator-simulation.md"
    ICON = "block"
    PAPER = papers.KOBAYASHI

    def declare(self) -> list[Any]:
        rare: dict[str, Any] = {"optional": True, "advanced": True}
        return [
            declare.raster("INPUT", "3D stack of K"),
            declare.choice("K_UNIT", "Unit of K", ["as recorded", *units.CONDUCTIVITY]),
            declare.layer("INJECTIONS", "Injection points", "point"),
            declare.field("RATE_FIELD", "Field of the injected rate", "INJECTIONS"),
            declare.choice("RATE_UNIT", "Unit of the rate", map(units.label, units.RATE)),
            declare.layer("OBSERVATIONS", "Observation points", "point"),
            declare.field(
                "Z_FIELD", "Field of elevation in both (map units; empty: the points' z)", "INJECTIONS", optional=True
            ),
            declare.layer("RESPONSES", "Measured responses: injection, observation, response", "table", optional=True),
            declare.field("INJECTION_FIELD", "Field that names the injections (empty: found)", "INJECTIONS", **rare),
            declare.field(
                "OBSERVATION_FIELD", "Field that names the observation points (empty: found)", "OBSERVATIONS", **rare
            ),
            declare.choice("NORMALISE", "For the score, divide responses by", _NORMALISATIONS, advanced=True),
            simulation_parameters.scheduler(),
            declare.layer_output("OUTPUT", "Responses (m)", "point", required=True),
            declare.report(),
            declare.number_output("SCORE", "Sum of squared differences of the normalised responses"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.flow.crosshole import Block, responses
        from ...algorithms.flow.crosshole_score import scores
        from ..layers.recorded_unit import raster_unit
        from ..layers.stacks import Stack
        from ..reports.crosshole import add_crosshole
        from ..styles.basic import graduated, largest_on_top

        stack, scheduler = Stack(job.raster("INPUT")), simulation_parameters.read_scheduler(job)
        unit = raster_unit(job, stack, "K_UNIT", units.CONDUCTIVITY, "K")
        rate_unit = job.choice("RATE_UNIT", units.RATE)
        table = job.table("INJECTIONS")
        rates = table.numbers(job.text("RATE_FIELD") or "rate", "refuse", "refuse") * units.factor(rate_unit, "m3/d")
        table.refuse(rates == 0, "the rate is zero, so there is no test")
        injections, observations = _stations(job, "INJECTION"), _stations(job, "OBSERVATION")
        measured = _measured(job, injections, observations) if job.given("RESPONSES") else None
        if job.frame.unit is None:
            job.progress.warn(f"'{stack.name}' has no CRS, so its distances have no unit. They are taken as metres.")
        block = Block(stack.grid, injections, observations, units.factor(job.frame.unit or "m", "m"), job.progress)

        def conductivity(number: int) -> np.ndarray:
            values = stack.read(number)
            slip = units.conductivity_warning(values, unit) if not number and values.min() > 0 else None
            if slip:
                job.progress.warn(slip)
            return values * units.factor(unit, "m/d")

        job.progress.info(f"K is in {unit}, and rates are in {units.label(rate_unit)}.")
        rise = responses(block, conductivity, stack.count, rates, job.progress.part(0, 0.95), scheduler)
        mean = rise.mean(axis=0)
        sd = rise.std(axis=0, ddof=1) if len(rise) > 1 else np.full(mean.shape, np.nan)
        if np.abs(mean).max() > 2000:
            job.progress.warn(f"The head changes by {np.abs(mean).max():,.0f} m. Check the units of K and of the rate.")
        columns = {
            "injection": np.repeat(np.array(injections.names, dtype=object), mean.shape[1]),
            "observation": np.tile(np.array(observations.names, dtype=object), len(mean)),
            "response": mean.ravel(),
            "response_sd": sd.ravel(),
            "z": np.tile(observations.points[:, 2], len(mean)),
            **({} if measured is None else {"measured": measured.ravel()}),
        }
        places = np.tile(observations.points[:, :2], (len(mean), 1))
        style = largest_on_top("response", graduated("response", "water", "m", log=True))
        job.write_features("OUTPUT", columns, places, title="Responses (m), the largest on top", style=style)
        per_injection = job.choice("NORMALISE", _NORMALISATIONS)
        score = None if measured is None else scores(mean, measured, per_injection).sum()
        if score is not None:
            job.progress.info(f"The score is {score:.4g}. Lower is better.")
            _compare_sizes(job, mean, columns["measured"].reshape(mean.shape))
        if job.wants("REPORT"):
            add_crosshole(job.report("Cross-hole test"), injections, observations, rates, rise, measured, per_injection)
        return {"SCORE": score}


def _compare_sizes(job: Job, computed: np.ndarray, measured: np.ndarray) -> None:
    """The score compares patterns alone, so it is blind to a wrong unit."""
    both = computed * np.nan_to_num(measured) > 0
    if both.any():
        ratio = np.median(computed[both] / measured[both])
        said = f"The computed responses are typically {ratio:.2g} times the measured ones, which the score ignores."
        if 0.05 < ratio < 20:
            job.progress.info(said)
        else:
            job.progress.warn(f"{said} Check the units of K, of the rate and of the responses.")


def _stations(job: Job, kind: str) -> Stations:
    """An injection that cannot be placed stops the run: the score would silently be that of fewer tests."""
    from ...algorithms.flow.crosshole import Stations
    from ..layers.soft_reader import points_in_space

    table = job.table(f"{kind}S")
    field = job.text(f"{kind}_FIELD") or next(filter(table.has, (kind.lower(), *_NAME_FIELDS)), None)
    if field:
        table.name_rows_by(field)
        names = table.texts(field, "refuse")
    else:
        names = np.array([str(row + 1) for row in range(len(table))], dtype=object)
        job.progress.info(f"'{table.name}' has no field of names, so its points are numbered from 1.")
    points = points_in_space(job, table, job.text("Z_FIELD"), "Z_FIELD")
    if kind == "INJECTION":
        table.refuse(~table.usable, "an injection has no place or no elevation")
    repeated = [name for name, count in Counter(names[table.usable]).items() if count > 1]
    if repeated:
        raise InputError(
            f"In '{table.name}', several points have one name in '{field}': {listing(repeated)}. Give each its own, "
            f"or choose {job.label(f'{kind}_FIELD')}."
        )
    return Stations(names[table.usable].tolist(), points[table.usable])


def _measured(job: Job, injections: Stations, observations: Stations) -> np.ndarray:
    from ...algorithms.flow.crosshole_score import response_table

    table = job.table("RESPONSES")
    columns = table.texts("injection"), table.texts("observation"), table.numbers("response")
    rows = list(zip(*(column[table.usable].tolist() for column in columns)))
    return response_table(injections.names, observations.names, rows, job.progress)
