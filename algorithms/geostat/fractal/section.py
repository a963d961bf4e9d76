"""From a profile to a rectangular section of layers, as elements that share their corners."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ... import limits
from ...errors import InputError
from ...progress import NO_PROGRESS, Progress
from .cascade import Intervals

_USUAL_ELEMENTS = 4000


@dataclass(frozen=True, eq=False)
class Layers:
    boxes: np.ndarray  # (elements, 4): left, bottom, right, top
    layer: np.ndarray  # each element's place in the profile


def around_samples(positions: np.ndarray, conductivity: np.ndarray) -> Intervals:
    """Sorted samples as intervals that meet halfway between them."""
    if len(positions) < 2:
        raise InputError("One sample has no thickness. Give the fields of each interval's top and bottom.")
    middles = (positions[1:] + positions[:-1]) / 2
    edges = np.r_[2 * positions[0] - middles[0], middles, 2 * positions[-1] - middles[-1]]
    return Intervals(edges[:-1], edges[1:], conductivity)


def without_gaps(profile: Intervals, progress: Progress = NO_PROGRESS) -> Intervals:
    """A gap would stop all flow across it, so its two neighbours share it."""
    gaps = profile.top[1:] - profile.bottom[:-1]
    is_gap = gaps > 1e-3 * profile.lengths.min()
    if is_gap.any():
        progress.warn(
            f"The profile has {is_gap.sum():,} gaps, {gaps[is_gap].sum():.4g} m in all, the first at "
            f"{profile.bottom[:-1][is_gap][0]:g} m. The layers on either side are extended to fill them."
        )
    edges = np.r_[profile.top[0], profile.bottom[:-1] + gaps / 2, profile.bottom[-1]]
    return Intervals(edges[:-1], edges[1:], profile.conductivity)


def layered_section(
    profile: Intervals, meaning: str, extent: float, datum: float = 0.0, divisions: int | None = None
) -> Layers:
    """A profile without gaps, drawn out to `extent` across it, in `divisions` elements.

    Its positions are a "depth" below the elevation `datum` or an "elevation", which give horizontal layers from
    x = 0, or a "distance", which gives upright slices on a base at `datum`.
    """
    count = len(profile.top)
    divisions = divisions or int(np.clip(_USUAL_ELEMENTS // count, 4, 40))
    cure = "Use a profile of fewer levels, or fewer elements per layer."
    limits.MESH.check(count * divisions, f"A section of {count:,} layers, each cut in {divisions:,},", cure)
    along, across = np.r_[profile.top, profile.bottom[-1]], np.linspace(0, extent, divisions + 1)
    layer, division = np.divmod(np.arange(count * divisions), divisions)
    if meaning == "distance":
        sides = along[layer], datum + across[division], along[layer + 1], datum + across[division + 1]
    elif meaning == "depth":
        sides = across[division], datum - along[layer + 1], across[division + 1], datum - along[layer]
    else:
        sides = across[division], along[layer], across[division + 1], along[layer + 1]
    return Layers(np.column_stack(sides), layer)
