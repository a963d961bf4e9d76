"""ARROWS: a flux at some 400 evenly spaced points, drawn as arrows."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...algorithms import units
from ...algorithms.flow.direction import arrow_cells, azimuth
from ...algorithms.grid import Grid, automatic_cell_size
from ..styles.arrows import arrows

if TYPE_CHECKING:
    from ...algorithms.flow.plan.moments import FlowMoments
    from ...algorithms.flow.seepage import Seepage
    from ..job import Job


def write_flux_arrows(job: Job, grid: Grid, moments: FlowMoments) -> None:
    if job.wants("ARROWS"):
        _write(job, grid, np.moveaxis(moments.mean[2:], 0, -1), "m2/d")


def write_section_arrows(job: Job, result: Seepage, unit: str) -> None:
    """Each has the Darcy velocity of its element. There are none above the water table, where little flows."""
    if not job.wants("ARROWS"):
        return
    mesh = result.solution.problem.mesh
    (left, bottom), (right, top) = mesh.nodes.min(axis=0).tolist(), mesh.nodes.max(axis=0).tolist()
    grid = Grid.covering((left, bottom, right, top), 3 * automatic_cell_size((left, bottom, right, top)))
    matrix, cells = mesh.interpolation(grid.centres())
    is_wet = (cells >= 0) & (matrix @ result.pressure >= 0) & (not result.solution.is_still)
    vectors = np.where(is_wet[:, None], np.c_[result.values.vx, result.values.vz][cells], np.nan)
    _write(job, grid, vectors.reshape(*grid.shape, 2), unit)


def _write(job: Job, grid: Grid, vectors: np.ndarray, unit: str) -> None:
    size = np.hypot(vectors[..., 0], vectors[..., 1])
    rows, columns = arrow_cells(grid, size > 0, None)
    x, y = grid.axes()
    fields = {"azimuth": azimuth(vectors[rows, columns]), "flux": size[rows, columns]}
    style = arrows("flux", float(np.median(fields["flux"])) if len(rows) else 1.0)
    job.write_features("ARROWS", fields, np.c_[x[columns], y[rows]], title=f"Flux ({units.label(unit)})", style=style)
