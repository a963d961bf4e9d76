from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.errors import InputError
from ...algorithms.stack import StackGrid
from .. import declare
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ...algorithms.slices import Slice
    from ..job import Job


class SliceStack(Algorithm):
    """Cuts a 3D stack, or its mean or SD, to look at it: at an elevation as a map, or along a line as a section.

    The result has one band per realisation, or per threshold for a stack of probabilities. Values are those of the
    cells that the slice passes through. With neither an elevation nor a line, the slice is the middle layer.

    A section's x is the distance along the line and its y the elevation, in metres. Open it in a project of its own.

    Example: a block from 0 to 32 m, sliced at an elevation of 21 m, gives a map of the layer of cells that holds that
    elevation.
    """

    ID = "slicestack"
    TITLE = "Slice a 3D stack"
    TAGS = "3D, voxel, section, profile, level, elevation, realisation, view"
    MANUAL = "indicator-simulation.md"
    ICON = "block"

    def declare(self) -> list[Any]:
        return [
            declare.raster("INPUT", "3D stack"),
            declare.number("ELEVATION", "Elevation of a level slice (map units)", optional=True),
            declare.layer("LINE", "Line of a vertical slice", "line", optional=True),
            declare.number("REALISATION", "Only this realisation or threshold", low=1, integer=True, optional=True),
            declare.raster_output("OUTPUT", "Slice", required=True),
        ]

    def execute(self, job: Job) -> None:
        from ..layers.stacks import Stack, StackWriter
        from ..styles.basic import ramp

        raster = job.raster("INPUT")
        stack, chosen = Stack(raster), job.integer("REALISATION")
        if stack.grid.dimensions != 3:
            raise InputError(f"'{stack.name}' is not a 3D stack. Simulate one with TOP, BOTTOM and CELL_HEIGHT.")
        if chosen is not None and not 1 <= chosen <= stack.count:
            raise InputError(f"{job.label('REALISATION')} must be from 1 to {stack.count:,}, not {chosen}.")
        cut, where = _slice(job, stack.grid)
        numbers = range(stack.count) if chosen is None else [chosen - 1]
        bands: list[np.ndarray] = []
        for number in numbers:
            job.progress.update(len(bands) / len(numbers))
            bands.append(cut.of(stack.read(number)))
        if job.given("LINE"):
            job.frame.become_section()
        names = [re.sub(r"(, )?z = \S+$", "", raster.band_names[number * stack.grid.layers]) for number in numbers]
        unit = stack.unit or ""
        style = ramp("spread" if unit == "log10 units" else "value", unit, log=not unit.startswith("log10"))
        style = ramp("water", limits=(0, 1)) if names[0].startswith("P(") else style
        title = f"{stack.name} {where}"
        writer = StackWriter(job, "OUTPUT", StackGrid(cut.grid), len(bands), stack.unit, title, style, names=names)
        for number, band in enumerate(bands):
            writer.write(band, number)


def _slice(job: Job, grid: StackGrid) -> tuple[Slice, str]:
    from ...algorithms.compat import parts
    from ...algorithms.slices import along_line, at_elevation

    elevation = job.number("ELEVATION")
    if not job.given("LINE"):
        if elevation is None:
            elevation = float(grid.origin[2] - grid.layers // 2 * grid.layer_height)
            job.progress.info(f"The slice is the middle layer, at {elevation:g} {job.frame.unit_label}.")
        return at_elevation(grid, elevation), f"at {elevation:g} {job.frame.unit_label}"
    if elevation is not None:
        raise InputError(f"Give either {job.label('ELEVATION')} or {job.label('LINE')}, not both.")
    table = job.table("LINE")
    lines = [line for shape in table.shapes("line") if shape is not None for line in parts(shape, "LineString")]
    if len(lines) != 1:
        raise InputError(f"'{table.name}' has {len(lines):,} lines. Select one, and use only the selected features.")
    cut = along_line(grid, np.array(lines[0].coords), units.factor(job.frame.unit or "m", "m"))
    if (cut.cells < 0).any():
        job.progress.info(f"{(cut.cells < 0).mean():.0%} of the line lies outside the stack, and is left blank.")
    return cut, "along the line"
