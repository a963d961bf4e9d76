from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms.errors import InputError, listing
from .. import declare, file_parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job

AXES = {"swapped if only that fits the CRS": None, "as named": False, "swapped": True}


class ImportWells(Algorithm):
    """Reads wells, boreholes or tests from a text file or a workbook into a layer of points.

    The separator, encoding, decimal mark, header and coordinates are found from the file, and the log says what was
    found. Longitude and latitude, also as degrees, minutes and seconds, need no CRS; x and y do.

    Ids stay text, so 007 keeps its zeros. In a column of numbers, codes such as -999, words such as "dry" and limits
    such as <1e-9 become empty, and their text is kept in a field that ends in _note.

    Example: choose plain_wells.csv among the example data, with the CRS EPSG:32654. Coordinates are in the unit of
    their CRS, and other values keep their units.
    """

    ID = "importwells"
    TITLE = "Import wells"
    TAGS = "CSV, Excel, xlsx, boreholes, coordinates, points, table, delimited text"
    MANUAL = "importing.md"
    ICON = "table"

    def declare(self) -> list[Any]:
        return [
            declare.file("INPUT", "File of wells or tests", file_parameters.TABLES),
            declare.crs("CRS", "CRS (empty: WGS 84, for longitude and latitude)", optional=True),
            declare.text("X_FIELD", "Column of x or longitude (empty: found by its name)", optional=True),
            declare.text("Y_FIELD", "Column of y or latitude (empty: found by its name)", optional=True),
            declare.text("ID_FIELD", "Column of the well's id (empty: found)", optional=True, advanced=True),
            declare.choice("AXES", "Order of the coordinates", AXES, advanced=True),
            *file_parameters.form(),
            declare.layer_output("OUTPUT", "Wells", "point", required=True),
            declare.rejected("table"),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.wells.well_files import WellLayout, read_wells
        from ..layers.placing import place
        from ..layers.table_file import GEOMETRY_COLUMNS, table_bytes
        from ..styles.basic import plain

        path, crs, form = job.path("INPUT"), job.crs("CRS"), file_parameters.read_form(job)
        if path is None:
            raise InputError(f"{job.label('INPUT')} is needed.")
        data, own_crs = table_bytes(path, form.sheet)
        x, y = job.text("X_FIELD"), job.text("Y_FIELD")
        if own_crs is not None and not (x or y):
            (x, y), crs = GEOMETRY_COLUMNS, own_crs if own_crs.isValid() else crs
        prefer_degrees = crs is None or crs.isGeographic()
        layout = WellLayout(x, y, job.text("ID_FIELD"), job.number("MISSING"), prefer_degrees, form)
        wells = read_wells(data, path.name, layout, job.progress)
        points, job.frame.crs, reasons = place(job, wells, crs, job.choice("AXES", AXES), path.name)
        kept = reasons == ""
        for reason in dict.fromkeys(reasons[~kept]):
            lines = wells.lines[reasons == reason]
            job.progress.warn(f"{len(lines):,} rows are left out, because {reason}: lines {listing(lines)}.")
        job.progress.info(f"{np.count_nonzero(kept):,} of {len(kept):,} rows are read.")
        columns = {name: values for name, values in wells.columns.items() if name not in GEOMETRY_COLUMNS}
        job.write_features(
            "OUTPUT", {name: values[kept] for name, values in columns.items()}, points[kept], style=plain("#2468ac")
        )
        given = {f"{name}_old" if name.lower() in ("line", "reason") else name: each for name, each in columns.items()}
        rejected = {**given, "line": wells.lines, "reason": reasons}
        job.write_features("REJECTED", {name: values[~kept] for name, values in rejected.items()})
