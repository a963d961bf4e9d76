"""The parameters that indicator kriging and simulation share, beside their reader."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithms import limits, text
from ..algorithms.errors import InputError
from ..algorithms.grid import extent_around
from ..algorithms.stack import StackGrid
from . import declare, parameters, simulation_parameters

if TYPE_CHECKING:
    from ..algorithms.geostat.indicator.hard import HardData
    from ..algorithms.geostat.indicator.study import Study
    from ..algorithms.geostat.model import Model
    from .job import Job
    from .layers.table import Table

CALIBRATION_FILES = "Calibration files (*.json)"
COVARIANCES = ("Markov–Bayes", "shared", "cross-variogram", "pseudo-cross-variogram")
_SPREADS = {"as the hard data": True, "evenly": False}
_SOURCES = ("", "2")
_LARGEST_DEFAULT_GRID = 4_000_000


def thresholds(hint: str) -> Any:
    return declare.text("THRESHOLDS", "Thresholds (in the values' unit, separated by commas)", optional=True, hint=hint)


def read_levels(job: Job, name: str) -> np.ndarray | None:
    from ..algorithms.geostat.indicator.thresholds import parse_levels

    return parse_levels(_typed(job, name), name) if job.given(name) and _typed(job, name).strip() else None


def _typed(job: Job, name: str) -> str:
    value = job.raw(name)
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)


def weight_field(label: str) -> Any:
    return declare.field("WEIGHT_FIELD", label, optional=True, advanced=True)


def read_weights(table: Table, field: str | None) -> np.ndarray | None:
    """One for each row of the table. A row whose weight is not above zero is rejected."""
    if field is None:
        return None
    weights = table.numbers(field)
    table.reject(weights <= 0, f"the weight '{field}' is not above zero")
    return weights


def study() -> list[Any]:
    rare: dict[str, Any] = {"optional": True, "advanced": True}
    return [
        *(each for each in parameters.samples() if each.name() != "DRIFT"),
        thresholds("Such as 0.5,1,2.5. Empty: the calibration's, else quantiles."),
        weight_field("Field of declustering weights"),
        declare.flag("DECLUSTER", "Without weights, decluster samples that crowd in high or low values", True, **rare),
        *_soft("", "soft data", advanced=False),
        *_soft("2", "second soft data", advanced=True),
        declare.choice("COVARIANCE", "Covariances of the soft data", COVARIANCES, advanced=True),
        declare.text("B", "B in place of the calibration's: one number, or one per threshold", **rare),
        declare.file(
            "MODEL",
            "Variogram model for all thresholds (empty: fit one to each)",
            parameters.MODEL_FILES,
            **rare,
        ),
        declare.number("NEIGHBOURS", "Nearest hard data or simulated cells to use", 24, 0, integer=True, **rare),
        declare.number(
            "SOFT_NEIGHBOURS", "Nearest data to use of each soft source (empty: automatic)", low=1, integer=True, **rare
        ),
        declare.number("TAIL_MIN", "End of the lower tail (values' unit; empty: lowest datum)", decimals=15, **rare),
        declare.number("TAIL_MAX", "End of the upper tail (values' unit; empty: highest datum)", decimals=15, **rare),
        declare.choice("SPREAD", "Spread of values within a class and in the tails", _SPREADS, advanced=True),
        declare.choice("TRANSFORM", "Scale of that spread, and of errors", parameters.TRANSFORMS, advanced=True),
        *simulation_parameters.grid(),
    ]


def _soft(suffix: str, what: str, advanced: bool) -> list[Any]:
    layer = f"SOFT{suffix}"
    options: dict[str, Any] = {"optional": True, "advanced": advanced}
    return [
        declare.points_or_raster(layer, f"{what.capitalize()}: points or a raster", **options),
        declare.field(f"SOFT_FIELD{suffix}", f"Field of the {what}, for points", layer, **options),
        declare.field(
            f"SOFT_Z_FIELD{suffix}",
            f"Field of elevation of the {what} (empty: named as the samples')",
            layer,
            optional=True,
            advanced=True,
        ),
        declare.file(
            f"CALIBRATION{suffix}",
            f"Calibration of the {what}",
            CALIBRATION_FILES,
            hint="Empty: from the samples beside them.",
            **options,
        ),
    ]


@dataclass(frozen=True)
class Setting:
    study: Study
    grid: StackGrid
    field: str
    unit: str | None


def read_setting(job: Job, fit_share: float, realisations: int | None = None) -> Setting:
    """Reads all of `study`. Fitting takes `fit_share` of the progress bar."""
    from ..algorithms.geostat.indicator.hard import Tails
    from ..algorithms.geostat.indicator.sequential import check_neighbours
    from ..algorithms.geostat.indicator.study import NEIGHBOURS, Choices, choose_thresholds, prepare
    from .layers.soft_reader import SoftLayer

    model = parameters.read_model(job)
    wells, hard = _read_hard(job, model)
    dimensions = hard.points.shape[1]
    layers = [SoftLayer(job, suffix, dimensions) for suffix in _SOURCES if _has_soft(job, suffix)]
    grid = next((each.grid for each in layers if each.grid and each.grid.size <= _LARGEST_DEFAULT_GRID), None)
    if grid is None or any(map(job.given, ("EXTENT", "CELL_SIZE", "TEMPLATE", "TOP", "BOTTOM", "CELL_HEIGHT"))):
        around = extent_around(np.concatenate([hard.points, *(each.points for each in layers)]))
        grid = simulation_parameters.read_grid(job, around, dimensions)
    else:
        job.progress.info("The grid is that of the soft raster.")
    limits.INDICATOR_GRID.check(grid.size, "The grid", "Use larger cells or a smaller extent.")
    if model is not None:
        job.progress.info(
            "The model gives every threshold its shape, scales and share of nugget. The rest is not used."
        )
        model = parameters.in_units(job, model, None, dimensions)
    neighbours = job.integer("NEIGHBOURS")
    choices = Choices(
        read_levels(job, "THRESHOLDS"),
        model,
        job.choice("COVARIANCE", COVARIANCES),
        _read_b(job),
        NEIGHBOURS if neighbours is None else neighbours,
        job.integer("SOFT_NEIGHBOURS"),
        Tails(job.number("TAIL_MIN"), job.number("TAIL_MAX"), job.choice("SPREAD", _SPREADS)),
        job.frame.is_section,
    )
    sources = [each.source(grid, hard.points, wells.unit) for each in layers]
    levels = choose_thresholds(hard, sources, choices.thresholds, job.progress)
    simulation_parameters.check_bands(grid, realisations or len(levels))
    if realisations:
        check_neighbours(choices.neighbours)
    else:
        limits.PROBABILITIES.check(grid.size * len(levels), "The result", "Use larger cells or fewer THRESHOLDS.")
    choices = replace(choices, thresholds=levels)
    return Setting(prepare(hard, sources, choices, job.progress.part(0, fit_share)), grid, wells.field, wells.unit)


def _read_hard(job: Job, model: Model | None) -> tuple[parameters.Wells, HardData]:
    from ..algorithms.geostat.fitting import choose_transform
    from ..algorithms.geostat.indicator.hard import hard_data

    weights = read_weights(job.table("INPUT"), job.text("WEIGHT_FIELD"))
    transform, lowest = job.choice("TRANSFORM", parameters.TRANSFORMS), job.number("TAIL_MIN")
    if transform is None and model is not None and job.given("ERROR_FIELD"):
        transform = model.transform
    elif transform is None and lowest is not None and lowest <= 0 and not job.given("ERROR_FIELD"):
        transform = "none"
    wells = parameters.read_samples(job, transform)
    options = parameters.fit_options(job, wells)
    transform = choose_transform(
        wells.samples, replace(options, transform=transform or options.transform), job.progress
    )
    weights = None if weights is None else weights[wells.rows]
    return wells, hard_data(wells.samples, transform, weights, job.flag("DECLUSTER"), job.progress)


def _has_soft(job: Job, suffix: str) -> bool:
    layer = f"SOFT{suffix}"
    for name in (f"CALIBRATION{suffix}", f"SOFT_FIELD{suffix}"):
        if job.given(name) and not job.given(layer):
            raise InputError(f"{job.label(name)} needs {job.label(layer)}. Give it, or leave both empty.")
    return job.given(layer)


def _read_b(job: Job) -> np.ndarray | None:
    if not job.given("B"):
        return None
    numbers = [text.to_number(text.tidy(word)) for word in re.split(r"[,;\s]+", _typed(job, "B").strip())]
    if not all(map(math.isfinite, numbers)) or re.fullmatch(r"[-+]?\d+,\d+", _typed(job, "B").strip()):
        raise InputError(f"B must be numbers with a decimal point, such as 1.5 or 0.6,0.5,0.4, not '{job.raw('B')}'.")
    return np.array(numbers)
