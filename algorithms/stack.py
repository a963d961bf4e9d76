"""The cells of a stack of realisations: a raster's grid, or layers of it from the top down."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .grid import MOST_CELLS, Grid


@dataclass(frozen=True)
class StackGrid:
    """2D unless it has a `top`. Arrays on it are (rows, columns), or (layers, rows, columns)."""

    plan: Grid
    top: float | None = None  # the elevation of the first layer's upper face
    layer_height: float = 0.0
    layers: int = 1

    def __post_init__(self) -> None:
        if not math.isfinite((self.top or 0.0) - self.layers * self.layer_height):
            raise InputError("The top of a stack and the height of its cells must be numbers.")
        if self.size > MOST_CELLS:
            raise InputError(f"{self.layers:,} layers make a grid of over {MOST_CELLS:,} cells. Use larger cells.")

    @classmethod
    def layered(cls, plan: Grid, top: float, bottom: float, layer_height: float) -> StackGrid:
        """The layers that start at `top` and reach at least to `bottom`."""
        if not (top > bottom and layer_height > 0):
            raise InputError("The top must lie above the bottom, and the cell height must be above zero.")
        return cls(plan, top, layer_height, max(1, math.ceil(min((top - bottom) / layer_height, 1e18) - 1e-6)))

    @property
    def dimensions(self) -> int:
        return 2 if self.top is None else 3

    @property
    def shape(self) -> tuple[int, ...]:
        return self.plan.shape if self.top is None else (self.layers, *self.plan.shape)

    @property
    def size(self) -> int:
        return self.layers * self.plan.size

    @property
    def steps(self) -> np.ndarray:
        """The change of x, y (and z) from one column, row (and layer) to the next. Only the first is positive."""
        return np.array([self.plan.cell_width, -self.plan.cell_height, -self.layer_height])[: self.dimensions]

    @property
    def origin(self) -> np.ndarray:
        """The centre of the first cell."""
        return np.array([self.plan.left, self.plan.top, self.top or 0.0])[: self.dimensions] + self.steps / 2

    def centres(self, cells: np.ndarray | None = None) -> np.ndarray:
        """(n, dimensions) for cells numbered as in a flattened array; by default all of them."""
        index = np.unravel_index(np.arange(self.size) if cells is None else cells, self.shape)
        return self.origin + np.stack(index[::-1], axis=-1) * self.steps

    def place(self, points: np.ndarray) -> np.ndarray:
        """The column, row (and layer) of points (n, dimensions), with fractions. Centres are whole numbers."""
        return (points - self.origin) / self.steps

    def cell_of(self, points: np.ndarray) -> np.ndarray:
        """The number of the cell that holds each point, or −1. The grid's outer faces belong to it."""
        place, counts = self.place(points) + 0.5, np.array(self.shape[::-1])
        is_inside = ((place >= -1e-9) & (place <= counts + 1e-9)).all(axis=1)
        index = np.clip(np.nan_to_num(place), 0, counts - 1).astype(np.intp)
        return np.where(is_inside, np.ravel_multi_index(tuple(index.T[::-1]), self.shape), -1)
