"""Simulation, flow in plan and capture zones, from files to files. The peers are timed on their computation alone."""

import json

from .data import SIDE
from .harness import Case, Peer
from .kriging_cases import peers, runner, wells_and_model
from .peer_modflow import CELLS, transmissivities


def fields(count):
    def prepare(folder):
        grid = {"EXTENT": f"0,{SIDE},0,{SIDE}", "CELL_SIZE": SIDE / CELLS}
        return runner("simulate", **wells_and_model(folder, 200), **grid, COUNT=count, OUTPUT=str(folder / "stack.tif"))

    return prepare


def features(path, *rows):
    """A GeoJSON file of geometries and their fields."""
    entries = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": places}, "properties": fields}
        for kind, places, fields in rows
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:32654"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": entries}))
    return str(path)


def write_stack(path, fields, count, cells):
    """`count` square fields, with so many `cells` to a side."""
    from osgeo import gdal, osr

    crs = osr.SpatialReference()
    stack = gdal.GetDriverByName("GTiff").Create(str(path), cells, cells, count, gdal.GDT_Float32, ["INTERLEAVE=BAND"])
    crs.ImportFromEPSG(32654)
    stack.SetProjection(crs.ExportToWkt())
    stack.SetGeoTransform((0, SIDE / cells, 0, SIDE, 0, -SIDE / cells))
    for number, field in enumerate(fields, 1):
        stack.GetRasterBand(number).WriteRaster(0, 0, cells, cells, field.astype("float32").tobytes())
        stack.GetRasterBand(number).FlushCache()
    stack.FlushCache()
    return str(path)


def aquifer(folder, count, cells=CELLS):
    """A stack of T between heads of 10 m and 0 m."""
    path = write_stack(folder / "stack.tif", transmissivities(count, cells), count, cells)
    ends = [("LineString", [[x, 0], [x, SIDE]], {"type": "head", "value": head}) for x, head in ((0, 10), (SIDE, 0))]
    return {"INPUT": path, "UNIT": 2, "BOUNDARIES": features(folder / "ends.geojson", *ends)}


def flows(count):
    def prepare(folder):
        outputs = {name: str(folder / f"{name}.tif") for name in ("HEAD", "HEAD_SD")}
        work = runner("planflow", **aquifer(folder, count), **outputs)
        return lambda: f"balance error {work()['BALANCE_ERROR']:.0e}"

    return prepare


def pumped(folder, count):
    well = features(folder / "well.geojson", ("Point", [7000, 5000], {"rate": 300.0}))
    return {**aquifer(folder, count), "PUMPING": well, "THICKNESS": 10, "POROSITY": 0.2, "TIMES": "365,3650"}


def zones(folder):
    outputs = {"OUTPUT": str(folder / "capture.tif"), "ZONES": str(folder / "zones.gpkg")}
    return runner("capturezone", **pumped(folder, 100), **outputs)


MODFLOW = Peer("modflow", "flows", conda=("modflow6",))
SIMULATORS = peers("fields", "gstat", "gstlearn", "gstools")
CASES = [
    Case("fields", "100 conditional fields of 256 × 256, 200 wells", fields(100), SIMULATORS),
    Case("fields-1000", "The same, 1,000 fields", fields(1000), repeats=1),
    Case("flows", "100 flow solves on 256 × 256", flows(100), (MODFLOW,), repeats=2),
    Case("flows-1000", "The same, 1,000 solves", flows(1000), repeats=1),
    Case("zones", "Capture zones of one well, 100 fields of 256 × 256", zones, repeats=1),
]
