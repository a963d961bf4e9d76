"""The grid and the ensemble of a simulation, each beside its reader."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..algorithms import limits
from ..algorithms.cluster import check_scheduler
from ..algorithms.ensemble import check_count
from ..algorithms.errors import InputError
from ..algorithms.grid import Extent, Grid
from ..algorithms.stack import StackGrid
from . import declare, parameters

if TYPE_CHECKING:
    from .job import Job


def grid() -> list[Any]:
    rare = {"optional": True, "advanced": True}
    return [
        *parameters.grid(),
        declare.number("TOP", "Elevation of the top, for 3D (map units)", **rare),
        declare.number("BOTTOM", "Elevation of the bottom, for 3D (map units)", **rare),
        declare.number("CELL_HEIGHT", "Cell height, in 3D or on a section (map units)", low=0, **rare),
    ]


def read_grid(job: Job, around: Extent | None, dimensions: int | None = None) -> StackGrid:
    """`around` is the extent to cover where the user gives none. `dimensions` are those of the wells, if any."""
    top, bottom, height = job.number("TOP"), job.number("BOTTOM"), job.number("CELL_HEIGHT", positive=True)
    plan, unit = parameters.read_grid(job, around), job.frame.unit_label
    if top is not None and bottom is not None and height is not None:
        if dimensions == 2:
            raise InputError(f"A 3D grid needs the elevation of each sample. Give {job.label('Z_FIELD')}.")
        result = StackGrid.layered(plan, top, bottom, height)
        job.progress.info(f"It has {result.layers:,} layers of {height:g} {unit}, from {top:g} {unit} down.")
        return result
    is_rows = height is not None and job.frame.is_section and not job.given("TEMPLATE")
    if dimensions == 3 or top is not None or bottom is not None or (height is not None and not is_rows):
        raise InputError(
            f"A 3D grid needs all of {job.label('TOP')}, {job.label('BOTTOM')} and {job.label('CELL_HEIGHT')}. "
            "For a 2D grid, leave these and the field of elevation empty."
        )
    if is_rows:
        plan = Grid.covering(job.extent("EXTENT") or plan.extent, plan.cell_width, height)
        job.progress.info(f"With cells {height:g} {unit} high, it has {plan.rows:,} rows.")
    return StackGrid(plan)


def check_bands(grid: StackGrid, count: int) -> None:
    cure = "Ask for fewer realisations or layers, or make several stacks with different seeds."
    limits.BANDS.check(count * grid.layers, "The stack", cure)


def seed() -> Any:
    hint = "The same seed gives the same result."
    return declare.number("SEED", "Seed of the random numbers", 1, 0, integer=True, hint=hint, advanced=True)


def ensemble(count: int = 100) -> list[Any]:
    return [declare.number("COUNT", "Number of realisations", count, 1, integer=True), seed()]


def scheduler() -> Any:
    hint = "Such as tcp://host:8786 or tls://host:8786. Use only a cluster that you trust: it receives your data."
    label = "Address of a Dask scheduler (empty: run on this machine)"
    return declare.text("SCHEDULER", label, optional=True, advanced=True, hint=hint)


def read_scheduler(job: Job) -> str | None:
    address = job.text("SCHEDULER")
    if address:
        check_scheduler(address)
    return address


def read_seed(job: Job) -> int:
    number = job.integer("SEED")
    if number is None or number < 0:
        raise InputError(f"{job.label('SEED')} must be a whole number from 0 up.")
    return number


def read_ensemble(job: Job) -> tuple[int, int]:
    """COUNT and SEED."""
    count = job.integer("COUNT")
    if count is None or count < 1:
        raise InputError(f"{job.label('COUNT')} must be at least 1.")
    check_count(count)
    return count, read_seed(job)
