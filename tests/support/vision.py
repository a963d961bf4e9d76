"""Colours as people see them who lack one kind of cone. Each kind is a projection in the space of the cones."""

import numpy as np

_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])  # from linear sRGB
_CONES = np.array([[0.4002, 0.7076, -0.0808], [-0.2263, 1.1653, 0.0457], [0, 0, 0.9182]]) @ _XYZ  # L, M and S
# The missing cone, and a colour that, like white, looks the same without it.
KINDS = {"protanopia": (0, (0, 0, 1)), "deuteranopia": (1, (0, 0, 1)), "tritanopia": (2, (1, 0, 0))}


def seen(colours, kind):
    """CIELAB (n, 3) of colours such as "#2468ac"."""
    rgb = np.array([list(bytes.fromhex(each[1:])) for each in colours]) / 255
    cones = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92) @ _CONES.T
    missing, anchor = KINDS[kind]
    normal = np.cross(_CONES @ np.ones(3), _CONES @ anchor)
    cones[:, missing] -= cones @ normal / normal[missing]
    xyz = np.linalg.solve(_CONES, cones.T).T.clip(0, 1) @ _XYZ.T / _XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.c_[116 * y - 16, 500 * (x - y), 200 * (y - z)]


def least_difference(colours):
    """Between any two, for any kind, in CIELAB. A difference of 2.3 can just be seen side by side."""
    pairs = np.triu_indices(len(colours), 1)
    labs = [seen(colours, kind) for kind in KINDS]
    return min(np.linalg.norm(lab[pairs[0]] - lab[pairs[1]], axis=1).min(initial=np.inf) for lab in labs)
