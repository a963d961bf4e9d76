"""For every algorithm and model: the least that it runs on, a change that makes it fail, and one that makes it warn.

A value that starts with @ is a file in the folder that `prepare` fills, and "@site:layer" is a layer of site.gpkg.
"""

import shutil
from dataclasses import dataclass, field
from typing import Optional

from osgeo import ogr

from support.qgis import model_file, run


@dataclass(frozen=True)
class Case:
    required: dict
    # Inputs that are optional because another can stand in for them. Leaving them out is the case's error.
    needed: dict = field(default_factory=dict)
    error: dict = field(default_factory=dict)
    says: str = "absent"  # in the error's message
    # {} where the plain run warns, and None for an algorithm that has no warnings.
    warning: Optional[dict] = field(default_factory=dict)


WELLS = {"INPUT": "@waterworks:wells", "FIELD": "T"}
# These, and the wells of the capture zone, give about the smallest automatic grid.
FEW_WELLS = {"INPUT": "@monte_carlo:wells|subset=fid > 4", "FIELD": "T"}
TESTS = {"INPUT": "@rock_mass:tests", "FIELD": "k"}
NETWORK = {"INPUT": "@riverside:wells", "LEVELS": "@riverside:levels|subset=date < '2024-04-26'"}
SIEVES = {"INPUT": "@cores:sieves|subset=fid <= 125"}
PUMPED = {"PUMPING": "@waterworks:pumping", "THICKNESS": 20, "POROSITY": 0.05}
HOLES = {"INJECTIONS": "@rock_mass:injections", "RATE_FIELD": "rate", "OBSERVATIONS": "@rock_mass:observations"}
BLOCK = {"EXTENT": "@rock_mass:block", "TOP": 32, "BOTTOM": 0, "CELL_SIZE": 4}
LEVELS = {"LEFT_LEVEL": 9, "RIGHT_LEVEL": 6}
SLOPE = {"GRADIENT": 0.002, "AZIMUTH": 90}
NO_FIELD = {"FIELD": "absent"}
BLANK_WELL = {"INPUT": "@blank_waterworks:wells"}
BLANK_TEST = {"INPUT": "@blank_rock_mass:tests"}
BLANK_SIEVE = {"INPUT": "@blank_cores:sieves|subset=fid <= 125 or hole is null"}
UNPLACED = {"INPUT": "@blank_riverside:wells"}

CASES = {
    "exampledata": Case({}, error={"OUTPUT": "@plain_wells.csv"}, says="plain_wells.csv", warning=None),
    "importwells": Case({"INPUT": "@plain_wells.csv"}, error={"X_FIELD": "absent"}),
    "importlevels": Case(
        {}, {"INPUT": "@riverside_levels.csv"}, says="no file to read", warning={"INPUT": "@plain_levels.csv"}
    ),
    "levelsatdate": Case(NETWORK, error={"DATE": "1900-01-01"}, says="No well has a reading", warning=UNPLACED),
    "aggregatetests": Case(
        {"INPUT": "@levee:tests", "FIELD": "K"}, error=NO_FIELD, warning={**BLANK_TEST, "FIELD": "k"}
    ),
    "thiessen": Case({"INPUT": "@riverside:wells"}, error={"ID_FIELD": "absent"}, warning=UNPLACED),
    "pumpingtest": Case(
        {"INPUT": "@riverside:pumping_test", "TIME_FIELD": "minutes", "DRAWDOWN_FIELD": "drawdown", "RATE": 317},
        {"DISTANCE_FIELD": "distance"},
        says="DISTANCE_FIELD",
        warning={"INPUT": "@blank_riverside:pumping_test"},
    ),
    "grainsize": Case(SIEVES, error={"D50_FIELD": "absent"}, warning=BLANK_SIEVE),
    "smoothlevels": Case(NETWORK, error={"ID_FIELD": "absent"}, warning=UNPLACED),
    "identify": Case(NETWORK, {"BASE": 0}, says="needs the saturated thickness", warning=UNPLACED),
    "distribution": Case(WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "fitvariogram": Case(WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "krige": Case(WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "krigefeatures": Case({**WELLS, "TARGETS": "@waterworks:pumping"}, error=NO_FIELD, warning=BLANK_WELL),
    "crossvalidate": Case(WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "nextwell": Case(WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "simulate": Case({}, FEW_WELLS, says="MODEL", warning=BLANK_WELL),
    "calibratesoft": Case({**TESTS, "SOFT_FIELD": "fractures"}, error=NO_FIELD, warning=BLANK_TEST),
    "indicatorkrige": Case(FEW_WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "indicatorsimulate": Case(FEW_WELLS, error=NO_FIELD, warning=BLANK_WELL),
    "slicestack": Case({"INPUT": "@block.tif"}, error={"INPUT": "@T.tif"}, says="not a 3D stack", warning=None),
    "fractalprofile": Case(
        {}, error={"LEVELS": 20, "COUNT": 10_000}, says="LEVELS", warning={"CONDUCTIVITY": 30, "VALUE_UNIT": "m/s"}
    ),
    "analyseprofile": Case(
        {"INPUT": "@core.gpkg", "FIELD": "k", "POSITION_FIELD": "position"},
        error=NO_FIELD,
        warning={"INPUT": "@blank_core.gpkg"},
    ),
    "profiletosection": Case({"INPUT": "@core.gpkg"}, error=NO_FIELD, warning={"INPUT": "@blank_core.gpkg"}),
    "sectionfromline": Case(
        {"LINE": "@levee:line"},
        {"SURFACES": "@levee_dem.tif", "BASE": -10},
        says="SURFACES",
        warning={"WELLS": "@blank_levee:tests", "DEPTH_FIELD": "depth"},
    ),
    "meshsection": Case(
        {"INPUT": "@verification:strata"},
        error={"INPUT": "@waterworks:area"},
        says="is a map layer",
        warning={"INPUT": "@overlapping.csv"},
    ),
    "seepage": Case(
        {"INPUT": "@elements.gpkg"},
        {"CONDUCTIVITY": 1e-5, "K_UNIT": 1, **LEVELS},
        says="There is no K",
        warning={"CONDUCTIVITY": 30},
    ),
    "flowdirection": Case(
        {"INPUT": "@plain_ground.tif"}, error={"K": 10, "POROSITY": 0.2}, says="K_UNIT", warning={"K": 10}
    ),
    "planflow": Case({"INPUT": "@T.tif"}, SLOPE, says="Nothing fixes the head", warning={"GRADIENT": 2}),
    "capturezone": Case({"INPUT": "@T.tif", **PUMPED}, SLOPE, says="Nothing fixes the head"),
    "crosshole": Case({"INPUT": "@block.tif", **HOLES}, {"Z_FIELD": "z"}, says="Z_FIELD"),
    "Water table map": Case({**WELLS, "FIELD": "head", "DEM": "@T.tif"}, error=NO_FIELD, warning=BLANK_WELL),
    "Water table on a date": Case(
        {"INPUT": "@plain_wells.csv", "LEVELS": "@plain_levels.csv"},
        error={"DATE": "1900-01-01"},
        says="No well has a reading",
    ),
    "Borehole tests to K map": Case({"INPUT": "@plain_tests.csv", "FIELD": "K"}, error=NO_FIELD),
    "Levels to K map": Case(NETWORK, {"BASE": 0}, says="needs the saturated thickness"),
    "Boreholes to seepage": Case(
        {
            "STRATA": "@embankment:strata",
            "WELLS": "@embankment:boreholes|subset=fid % 5 = 0",
            "FIELD": "K",
            "VALUE_UNIT": "m/s",
        },
        {"BOUNDARIES": "@embankment:boundaries"},
        says="no fixed head",
        warning={"WELLS": "@blank_embankment:boreholes"},
    ),
    "Wells to capture zone": Case(
        {
            "INPUT": "@waterworks:wells|subset=(fid - 1) % 8 > 2 and fid between 9 and 40",
            "FIELD": "T",
            "VALUE_UNIT": "m2/d",
            "HEAD_FIELD": "head",
            **PUMPED,
            "RATE_FIELD": "rate",
        },
        error=NO_FIELD,
        warning=BLANK_WELL,
    ),
    "Sieve data to synthetic cores": Case(
        {"INPUT": "@cores:sieves|subset=fid <= 60", "POSITION_FIELD": "depth"},
        error={"POSITION_FIELD": "absent"},
        warning=BLANK_SIEVE,
    ),
    "Rock mass to cross-hole test": Case(
        {**TESTS, "VALUE_UNIT": "m/s", "Z_FIELD": "z", "SOFT": "@rock_mass:fractures", "SOFT_FIELD": "fractures"}
        | BLOCK
        | HOLES,
        error=NO_FIELD,
    ),
}


def located(inputs, folder):
    def locate(value):
        if not str(value).startswith("@"):
            return value
        name, _, layer = value[1:].partition(":")
        return f"{folder / name}.gpkg|layername={layer}" if layer else str(folder / name)

    return {name: locate(value) for name, value in inputs.items()}


def prepare(examples, folder):
    """The example sites, what later steps need of earlier ones, and copies with a blank row in every layer."""
    shutil.copytree(examples, folder, dirs_exist_ok=True)
    structures = [{"type": "exponential", "sill": 0.2, "scale": [10, 10, 10]}]
    rock = model_file(folder / "rock.json", structures, transform="log10", unit="m", mean=-8, value_unit="m/s")
    (folder / "overlapping.csv").write_text(
        'WKT,stratum\n"POLYGON ((0 0,9 0,9 5,0 0))",a\n"POLYGON ((5 0,9 0,9 3,5 0))",b\n'
    )
    steps = [
        (
            "simulate",
            {
                **WELLS,
                "MASK": "@waterworks:area",
                "VALUE_UNIT": "m2/d",
                "CELL_SIZE": 50,
                "COUNT": 3,
                "OUTPUT": "@T.tif",
            },
        ),
        ("simulate", {**BLOCK, "MODEL": rock, "CELL_HEIGHT": 4, "COUNT": 2, "OUTPUT": "@block.tif"}),
        (
            "meshsection",
            {"INPUT": "@verification:strata", "CELL_SIZE": 1, "CELL_HEIGHT": 1, "OUTPUT": "@elements.gpkg"},
        ),
        ("fractalprofile", {"LEVELS": 6, "COUNT": 1, "OUTPUT": "@core.gpkg"}),
    ]
    for algorithm, inputs in steps:
        run(algorithm, **located(inputs, folder))
    for path in list(folder.glob("*.gpkg")):
        copy = ogr.Open(str(shutil.copy(path, folder / f"blank_{path.name}")), update=True)
        for layer in copy:
            layer.CreateFeature(ogr.Feature(layer.GetLayerDefn()))
