"""Spatial statistics and simulation, at any size."""

import json

import numpy as np

from .data import SIDE, points, write_table
from .indicator_cases import rock_inputs
from .kriging_cases import runner, wells_and_model
from .scaling import Growth
from .simulation_cases import features


def square(cells):
    return {"EXTENT": f"0,{SIDE},0,{SIDE}", "CELL_SIZE": SIDE / round(cells**0.5)}


def wells_alone(folder, count):
    return {**wells_and_model(folder, count), "MODEL": None}


def on_grid(wells=None, cells=None, **options):
    """The size is whichever of the two is not given."""
    return lambda folder, size: {**wells_and_model(folder, wells or size), **square(cells or size), **options}


def parcels(folder, count):
    corners = np.random.default_rng(0).uniform(0, SIDE - 200, (count, 1, 2))
    rings = corners + np.array([[0, 0], [150, 20], [180, 160], [30, 120], [0, 0]])
    targets = features(folder / "parcels.geojson", *(("Polygon", [ring], {}) for ring in rings.tolist()))
    return {**wells_and_model(folder, 200), "TARGETS": targets}


def pairs(folder, count):
    value = points(count)[:, 2]
    soft = value + np.random.default_rng(0).normal(0, 0.7, count)
    return {"INPUT": write_table(folder / "pairs.csv", v=value, soft=soft), "FIELD": "v", "SOFT_FIELD": "soft"}


def rock_block(**options):
    def inputs(folder, cells):
        side = (44 * 60 * 32 / cells) ** (1 / 3)
        return {**rock_inputs(folder), "EXTENT": "0,44,0,60", "CELL_SIZE": side, "CELL_HEIGHT": side, **options}

    return inputs


def rock_stack(folder, count, cells=10_560):
    """Realisations of K in m/s, in a 44 × 60 × 32 m block."""
    structure = {"type": "exponential", "sill": 0.3, "scale": 10}
    model = {"format": "aquifield-model", "version": 1, "structures": [structure]}
    (folder / "k.json").write_text(json.dumps({**model, "transform": "log10", "mean": -7, "value_unit": "m/s"}))
    side = (44 * 60 * 32 / cells) ** (1 / 3)
    grid = {"EXTENT": "0,44,0,60 [EPSG:32654]", "TOP": 32, "BOTTOM": 0, "CELL_SIZE": side, "CELL_HEIGHT": side}
    stack = runner("simulate", MODEL=str(folder / "k.json"), COUNT=count, OUTPUT=str(folder / "k.tif"), **grid)()
    return {"INPUT": stack["OUTPUT"]}


def cores(folder, count):
    path = runner("fractalprofile", LEVELS=8, COUNT=count, OUTPUT=str(folder / "cores.gpkg"))()["OUTPUT"]
    # Without their first cells they are windows into a cascade, as real cores are.
    inner = f"{path}|subset=position > 0.03"
    return {"INPUT": inner, "FIELD": "k", "POSITION_FIELD": "position", "GROUP_FIELD": "realisation"}


def layers(folder, count):
    k = 10 ** np.random.default_rng(0).normal(-5, 0.5, count)
    return {"INPUT": write_table(folder / "core.csv", position=np.arange(count) / 100, k=k), "DIVISIONS": 10}


MAPS, STACK = "OUTPUT SD CONTOURS REPORT", "OUTPUT MEAN SD"
GROWTHS = [
    Growth("distribution", 2000, "{} values", "n", wells_alone, "REPORT"),
    Growth("fitvariogram", 200, "{} wells", "n³ up to 2,000", wells_alone, "MODEL OUTPUT CANDIDATES REPORT"),
    Growth("krige-cells", 250_000, "{} cells, from 200 wells", "n", on_grid(wells=200), MAPS),
    Growth("krige-wells", 2000, "{} wells, to 100,000 cells", "n at most", on_grid(cells=100_000), MAPS),
    Growth("krige-all", 500, "{} wells, all used, to 10,000 cells", "n² to n³", on_grid(cells=10_000, NEIGHBOURS=0)),
    Growth("krigefeatures", 500, "{} polygons, from 200 wells", "n", parcels),
    Growth("crossvalidate", 2000, "{} wells", "n", wells_and_model, "OUTPUT REPORT"),
    Growth("nextwell", 500, "{} wells", "n to n³", wells_and_model),
    Growth("simulate-cells", 65_536, "{} cells, 50 realisations", "n log n", on_grid(wells=200, COUNT=50), STACK),
    Growth("simulate-wells", 200, "{} wells, 50 realisations", "n to n³", on_grid(cells=65_536, COUNT=50), STACK),
    Growth("calibratesoft", 500, "{} pairs", "n", pairs, "CALIBRATION OUTPUT REPORT"),
    Growth("indicatorkrige", 10_560, "{} cells", "n", rock_block(), "OUTPUT MEAN REPORT"),
    Growth(
        "indicatorsimulate", 10_560, "{} cells, 30 realisations", "n log n", rock_block(COUNT=30), f"{STACK} REPORT"
    ),
    Growth("slicestack", 100, "{} realisations", "n", rock_stack),
    Growth(
        "fractalprofile",
        20,
        "{} profiles of 1,024 cells",
        "n",
        lambda _, n: {"LEVELS": 10, "COUNT": n},
        "OUTPUT REPORT",
    ),
    Growth("analyseprofile", 20, "{} cores of 248 samples", "n at most", cores, "OUTPUT MODEL REPORT"),
    Growth("profiletosection", 256, "{} layers", "n", layers),
]
