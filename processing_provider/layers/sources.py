"""The files behind an input, which no output may replace."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import QgsMapLayer, QgsProviderRegistry

from .gdal_errors import failures
from .staging import SHAPEFILE_PARTS


def with_parts(path: Path) -> list[Path]:
    return [path, *(path.with_suffix(part) for part in SHAPEFILE_PARTS if path.suffix.lower() == ".shp")]


def files_of(layer: QgsMapLayer) -> tuple[list[Path], str]:
    """A layer's files, with the main one first, and its name within that one if it is a database."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return [], ""
    path = Path(parts["path"]).resolve()
    files, table = with_parts(path), parts.get("layerName") or ""
    with failures():
        if path.suffix.lower() == ".vrt":
            files += map(Path, gdal.OpenEx(str(path)).GetFileList())
        elif path.suffix.lower() in (".gpkg", ".sqlite") and layer.providerType() == "ogr" and not table:
            package = gdal.OpenEx(str(path), gdal.OF_VECTOR)
            table = package.GetLayer(int(parts.get("layerId") or 0)).GetName()
    return files, table
