"""Steady injection tests in a block of rock (Kobayashi, Hinata and Fujii, sections 5 and 6).

∇·(K ∇h) = −Q δ on trilinear bricks, with h the rise of head, which is zero on all six faces. Sources are spread and
heads are read by the same shape functions, so swapping a source and a receiver changes nothing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Callable

import numpy as np
from scipy import linalg, sparse

from .. import limits
from ..ensemble import Ensemble
from ..errors import InputError, listing
from ..progress import NO_PROGRESS, Progress
from ..stack import StackGrid
from .assembly import Assembly
from .elements import BRICK8, BRICK8_NODES
from .plan.multigrid import Multigrid

MOST_CELLS = 1_200_000
_MOST_BANDED_WORK = 1e10  # unknowns × bandwidth²
_IMBALANCE = 1e-12  # of the injected rate


@dataclass(frozen=True)
class Stations:
    """Named points (n, 3) in the grid's units."""

    names: Sequence[str]
    points: np.ndarray


class Block:
    """A grid's cells as bricks, with injection and observation points. `metres` is the size of the grid's unit."""

    def __init__(
        self,
        grid: StackGrid,
        injections: Stations,
        observations: Stations,
        metres: float = 1.0,
        progress: Progress = NO_PROGRESS,
    ) -> None:
        if grid.dimensions != 3 or min(grid.shape) < 2:
            raise InputError(
                "A cross-hole test needs a 3D stack with at least 2 cells each way. Simulate one with TOP, BOTTOM and "
                "CELL_HEIGHT."
            )
        if grid.size > MOST_CELLS:
            raise InputError(f"The stack has {grid.size:,} cells, but the limit is {MOST_CELLS:,}. Use larger cells.")
        self.grid, self._progress = grid, progress
        self.pairs = len(injections.points), len(observations.points)
        self._check(injections, "Injections", margin=1e-6)
        self._check(observations, "Observation points", margin=-1e-9)
        self._warn_of_coarse_cells(injections, observations)

        # Nodes are numbered along the longest side last, which gives the narrowest band.
        counts = np.array(grid.shape) + 1
        slowest = np.argsort(-counts, kind="stable")
        numbers = np.arange(counts.prod()).reshape(counts[slowest]).transpose(np.argsort(slowest))
        corners = np.indices(grid.shape).reshape(3, -1, 1) + (BRICK8_NODES.T[:, None] > 0)
        nodes = np.empty((numbers.size, 3))
        nodes[numbers.ravel()] = np.indices(numbers.shape).reshape(3, -1).T * np.abs(grid.steps[::-1]) * metres
        self._assembly = Assembly(nodes, numbers[tuple(corners)], BRICK8)
        self._unit_stiffness = Assembly(nodes, self._assembly.cells[:1], BRICK8).stiffness(np.ones((1, 1, 1)))
        self._free = np.sort(numbers[1:-1, 1:-1, 1:-1], axis=None)
        self._lattice = tuple((counts[slowest] - 2).tolist())
        self._sources, self._receivers = (self._spread(each.points) for each in (injections, observations))
        progress.check()

    def unit_responses(self, conductivity: np.ndarray) -> np.ndarray:
        """The rise of head in m (injections, observations) for 1 m³/d, with K in m/d in the shape of the grid."""
        is_wrong = ~(np.isfinite(conductivity) & (conductivity > 0))
        if is_wrong.any():
            x, y, z = self.grid.centres(np.flatnonzero(is_wrong)[:1])[0]
            raise InputError(
                f"K is blank, zero or negative in {is_wrong.sum():,} cells, such as that at ({x:.10g}, {y:.10g}, "
                f"{z:.10g}). Every cell needs a K above zero, not its logarithm."
            )
        matrix = self._assembly.matrix(conductivity.reshape(-1, 1, 1) * self._unit_stiffness)
        matrix, loads = matrix[:, self._free].tocsr()[self._free], self._sources.toarray()
        if len(loads) * (self._lattice[1] * self._lattice[2]) ** 2 <= _MOST_BANDED_WORK:
            return (self._receivers.T @ solve_banded(matrix, loads)).T
        return (self._receivers.T @ solve_multigrid(matrix, loads, self._lattice, self._progress)).T

    def _spread(self, points: np.ndarray) -> sparse.csr_matrix:
        """(free nodes, points): the shape functions at each point."""
        cells = self.grid.cell_of(points)
        local = 2 * (points - self.grid.centres(cells)) / self.grid.steps
        entries = (self._assembly.cells[cells].ravel(), np.repeat(np.arange(len(points)), 8))
        shares = BRICK8.shape(np.clip(local[:, ::-1], -1, 1)).ravel()
        return sparse.csr_matrix((shares, entries), shape=(self._assembly.size, len(points)))[self._free]

    def _depth(self, points: np.ndarray) -> np.ndarray:
        """How many cells each point lies inside the nearest face."""
        place = self.grid.place(points) + 0.5
        return np.minimum(place, np.array(self.grid.shape[::-1]) - place).min(axis=1)

    def _check(self, stations: Stations, kind: str, margin: float) -> None:
        outside = np.flatnonzero(~(self._depth(stations.points) >= margin))
        if len(outside):
            ends = np.sort(self.grid.origin + np.outer([0, 1], self.grid.shape[::-1]) * self.grid.steps, axis=0)
            spans = (f"{axis} {low:.10g} to {high:.10g}" for axis, low, high in zip("xyz", *ends - self.grid.steps / 2))
            raise InputError(
                f"{kind} lie outside the grid{' or on its faces' if margin > 0 else ''}: "
                f"{listing(stations.names[row] for row in outside)}. It spans {', '.join(spans)}. Check their places "
                "and elevations, or simulate a larger block."
            )

    def _warn_of_coarse_cells(self, injections: Stations, observations: Stations) -> None:
        apart = np.linalg.norm(injections.points[:, None] - observations.points, axis=2) / np.abs(self.grid.steps).max()
        close = [f"{injections.names[one]} and {observations.names[other]}" for one, other in np.argwhere(apart < 3)]
        if close:
            self._progress.warn(
                f"Some observation points lie within three cells of an injection, where the response depends on the "
                f"cell size: {listing(close)}. Use smaller cells."
            )


def solve_banded(matrix: sparse.csr_matrix, loads: np.ndarray) -> np.ndarray:
    """A⁻¹ b for columns b, by Cholesky's factor."""
    lower = sparse.tril(matrix, format="coo")
    band = np.zeros(((lower.row - lower.col).max() + 1, len(loads)), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    try:
        return linalg.solveh_banded(band, loads, overwrite_ab=True, lower=True, check_finite=False)
    except linalg.LinAlgError as error:
        raise _too_rough() from error


def solve_multigrid(
    matrix: sparse.csr_matrix, loads: np.ndarray, shape: tuple[int, ...], progress: Progress = NO_PROGRESS
) -> np.ndarray:
    """The same by iteration, for unknowns that form a lattice of this shape."""
    numbers, stencil = np.arange(len(loads)).reshape(shape), {}
    for offset in product((-1, 0, 1), repeat=3):
        own = tuple(slice(max(-step, 0), count - max(step, 0)) for step, count in zip(offset, shape))
        apart = (offset[0] * shape[1] + offset[1]) * shape[2] + offset[2]
        stencil[offset] = np.zeros(shape)
        stencil[offset][own] = matrix.diagonal(apart)[numbers[own] + min(apart, 0)]
    multigrid = Multigrid(stencil)
    heads = [multigrid.solve(load, _IMBALANCE, np.inf, most=5000, check=progress.check) for load in loads.T]
    if any(each is None for each in heads):
        raise _too_rough()
    return np.transpose(np.array(heads))


def _too_rough() -> InputError:
    return InputError("The flow equations cannot be solved: K spans too many powers of ten. Narrow its tails.")


def responses(
    block: Block,
    read: Callable[[int], np.ndarray],
    count: int,
    rates: np.ndarray,
    progress: Progress = NO_PROGRESS,
    scheduler: str | None = None,
) -> np.ndarray:
    """The rise of head in m (realisations, injections, observations), each injection alone, for rates in m³/d."""

    def prepare(number: int) -> np.ndarray:
        with progress.about(f"Realisation {number + 1}"):
            return read(number)

    shape = (count, *block.pairs)
    limits.RESPONSES.check(math.prod(shape), "The test", "Use fewer realisations or fewer observation points.")
    rise, realise = np.empty(shape), partial(_response, block, rates, progress)
    # One thread, because the factorisation has threads of its own.
    for number, each in enumerate(Ensemble(realise, count, 0, progress, 1, prepare=prepare, scheduler=scheduler)):
        rise[number] = each
    return rise


def _response(
    block: Block, rates: np.ndarray, progress: Progress, number: int, _: np.random.Generator, conductivity: np.ndarray
) -> np.ndarray:
    with progress.about(f"Realisation {number + 1}"):
        return rates[:, None] * block.unit_responses(conductivity)
