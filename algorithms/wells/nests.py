"""Wells and tests that stand at one spot."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree


def spots(points: np.ndarray, reach: float) -> np.ndarray:
    """A number for each point, shared by those that a chain of steps within `reach` joins."""
    distinct, inverse = np.unique(points, axis=0, return_inverse=True)
    first, second = cKDTree(distinct).query_pairs(reach, output_type="ndarray").T
    links = coo_matrix((np.ones(len(first)), (first, second)), shape=(len(distinct),) * 2)
    return connected_components(links, directed=False)[1][inverse.ravel()]
