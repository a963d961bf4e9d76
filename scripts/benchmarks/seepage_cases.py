"""Seepage, from a GeoPackage of elements in to GeoPackages of elements, nodes and water table out."""

import json

import numpy as np

from .harness import Case, Peer
from .kriging_cases import runner


def elements(folder, width, cell):
    """Of a rectangle 10 m high."""
    (folder / "strata.csv").write_text(f'WKT,stratum\n"POLYGON((0 0,{width} 0,{width} 10,0 10,0 0))",soil\n')
    path = str(folder / "elements.gpkg")
    runner("meshsection", INPUT=str(folder / "strata.csv"), CELL_SIZE=cell, OUTPUT=path)()
    return path


def seepage(folder, width, cell, **parameters):
    outputs = {name: str(folder / f"{name}.gpkg") for name in ("OUTPUT", "NODES", "WATER_TABLE")}
    work = runner("seepage", INPUT=elements(folder, width, cell), K_UNIT=1, **outputs, **parameters)
    return lambda: f"Q {work()['DISCHARGE']:.4g} m²/s"


def clement(folder):
    return seepage(folder, 10, 0.25, CONDUCTIVITY=1.1574e-5, ALPHA=0.64, N=4.65, LEFT_LEVEL=10, RIGHT_LEVEL=2)


def kriged_soil(folder):
    random = np.random.default_rng(0)
    tests = np.c_[random.uniform((0, 0), (20, 10), (200, 2)), 10 ** random.normal(-5, 0.33, 200)]
    np.savetxt(folder / "tests.csv", tests, delimiter=",", header="x,z,K", comments="")
    structure = {"type": "exponential", "sill": 0.1, "scale": 1}
    model = {"format": "aquifield-model", "version": 1, "transform": "log10", "structures": [structure]}
    (folder / "model.json").write_text(json.dumps(model))
    kriged = {"MODEL": str(folder / "model.json"), "WELLS": str(folder / "tests.csv"), "FIELD": "K"}
    return {**kriged, "LEFT_LEVEL": 9, "RIGHT_LEVEL": 6}


def large(folder):
    return seepage(folder, 20, 0.1, **kriged_soil(folder))


CASES = [
    Case("seepage", "Clement's dam, 40 × 40 elements", clement, (Peer("xslope", "seepage", ("numpy", "xslope")),)),
    Case("seepage-large", "20,000 kriged elements, first-order SD at every node", large, repeats=1),
]
