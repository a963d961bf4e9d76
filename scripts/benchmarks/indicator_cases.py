"""Indicator simulation in a 44 × 60 × 32 m block, from a file of points to a stack. gstat only computes."""

import json

import numpy as np

from .data import rock
from .harness import Case, Peer
from .kriging_cases import runner


def rock_inputs(folder):
    """All but the grid's plan and the height of its cells."""
    data = rock()
    np.savetxt(folder / "tests.csv", data, delimiter=",", header="x,y,z,v", comments="")
    structure = {"type": "exponential", "sill": 1, "scale": 10}
    (folder / "model.json").write_text(
        json.dumps({"format": "aquifield-model", "version": 1, "structures": [structure]})
    )
    return {
        "INPUT": str(folder / "tests.csv"),
        "FIELD": "v",
        "Z_FIELD": "z",
        "THRESHOLDS": ",".join(map(str, np.quantile(data[:, 3], np.arange(1, 7) / 7))),
        "MODEL": str(folder / "model.json"),
        "NEIGHBOURS": 24,
        "TOP": 32,
        "BOTTOM": 0,
    }


def simulation(count, cell, height, is_fitted=False):
    def prepare(folder):
        inputs = {**rock_inputs(folder), **({"MODEL": None} if is_fitted else {})}
        grid = {"EXTENT": "0,44,0,60" if cell == 2 else "0,50,0,50", "CELL_SIZE": cell, "CELL_HEIGHT": height}
        return runner("indicatorsimulate", **inputs, **grid, COUNT=count, OUTPUT=str(folder / "stack.tif"))

    return prepare


GSTAT = (Peer("gstat", "indicator"),)
CASES = [
    Case(
        "indicator",
        "30 indicator realisations of 10,560 cells, 6 thresholds, 24 neighbours",
        simulation(30, 2, 2),
        GSTAT,
    ),
    Case("indicator-fitted", "The same, fitting a model to each threshold first", simulation(30, 2, 2, True), GSTAT),
    Case(
        "indicator-million",
        "10 indicator realisations of 1,000,000 cells, with a fitted model for each threshold",
        simulation(10, 0.5, 0.32, True),
        repeats=1,
    ),
]
