from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms.errors import InputError, listing
from ...algorithms.wells.dates import ORDERS
from ...algorithms.wells.elevations import MEASURES
from .. import declare, file_parameters, network_parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ...algorithms.wells.elevations import References
    from ..job import Job

UNITS = {"as the header says, else m": None, "m": "m", "cm": "cm", "mm": "mm", "ft": "ft"}
_SUFFIXES = (".csv", ".txt", ".tsv", ".dat", ".rdb", ".xlsx", ".xls", ".ods")


class ImportLevels(Algorithm):
    """Reads text files and workbooks into the table that the other algorithms take: well, date and level in m.

    A file may be long (a row for each reading), wide (a column for each well), or one logger's record, which is then
    named after its file. The separator, encoding, decimal mark and spelling of dates are found from the file. Where
    it could mean two things, as 01/04/2024 can, the import stops and says what to choose.

    Codes such as -9999 and words such as "dry" are not levels. They are counted, and listed among the rejected rows.

    Depths to water, and heights of water above a logger's sensor, become elevations. The collar's or the sensor's
    elevation comes from a column of the file, from the wells, or from one number.

    Example: a depth to water of 3.2 m below a collar at 25 m becomes a level of 21.8 m.
    """

    ID = "importlevels"
    TITLE = "Import levels"
    TAGS = "CSV, Excel, xlsx, depth to water, logger, water level, time series, wide, long, hydrograph, table"
    MANUAL = "importing.md"
    ICON = "table"

    def declare(self) -> list[Any]:
        rare: dict[str, Any] = {"optional": True, "advanced": True}
        return [
            declare.file("INPUT", "File of levels", file_parameters.TABLES, optional=True),
            declare.folder("FOLDER", "Folder of more files, such as one for each logger", optional=True),
            declare.choice("LEVEL_UNIT", "Unit of the levels in the files", UNITS),
            declare.choice("MEASURE", "The readings are", MEASURES),
            declare.layer("WELLS", "Wells with the elevation of each collar or sensor (m)", "table", optional=True),
            declare.text(
                "ELEVATION_FIELD", "Column of that elevation, in the file or the wells (empty: found)", **rare
            ),
            declare.number("ELEVATION", "Or one elevation of the collar or sensor (m)", **rare),
            declare.field("ID_FIELD", "Field of the id in the wells (empty: found by its name)", "WELLS", **rare),
            network_parameters.date_order(),
            declare.number(
                "UTC_OFFSET", "Convert times that state a zone to (hours ahead of UTC)", None, -12, 14, **rare
            ),
            declare.text("WELL_FIELD", "Column of the well's id (empty: found by its name)", **rare),
            declare.text("DATE_FIELD", "Column of the date (empty: found)", **rare),
            declare.text("LEVEL_FIELD", "Column of the level (empty: found by its name)", **rare),
            *file_parameters.form(),
            declare.layer_output("OUTPUT", "Levels", "table", required=True),
            declare.rejected("table"),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.wells.level_files import Layout, Rejected, merge, read_levels
        from ...algorithms.wells.series import as_dates, spell
        from ..layers.table_file import table_bytes

        well, date, level = (job.text(name) for name in ("WELL_FIELD", "DATE_FIELD", "LEVEL_FIELD"))
        order, unit = job.choice("DATE_ORDER", ORDERS), job.choice("LEVEL_UNIT", UNITS)
        missing, offset, form = job.number("MISSING"), job.number("UTC_OFFSET"), file_parameters.read_form(job)
        layout = Layout(well, date, level, order, unit, missing, offset, form, _references(job))
        files, parts, rejected = _files(job), [], []
        for number, path in enumerate(files):
            job.progress.update(number / len(files))
            part, faults = read_levels(table_bytes(path, form.sheet)[0], path.name, layout, job.progress)
            parts.append(part)
            rejected += faults
        levels, rejected = merge(parts, rejected, job.progress)
        job.progress.info(
            f"{len(levels.value):,} readings of {len(np.unique(levels.well)):,} wells, from {spell(levels.time.min())} "
            f"to {spell(levels.time.max())}, between {levels.value.min():g} and {levels.value.max():g} m."
        )
        job.write_features(
            "OUTPUT", {"well": levels.well, "date": as_dates(levels.time), "level": levels.value}, title="Levels (m)"
        )
        columns = {
            name: np.array([getattr(row, name) for row in rejected], dtype=int if name == "line" else object)
            for name in Rejected._fields
        }
        job.write_features("REJECTED", columns)


def _references(job: Job) -> References:
    from ...algorithms.wells import columns
    from ...algorithms.wells.elevations import References

    measure, column = job.choice("MEASURE", MEASURES), job.text("ELEVATION_FIELD")
    if not job.given("WELLS"):
        return References(measure, column, job.number("ELEVATION"))
    table = job.table("WELLS")
    names = table.fields.names()
    id_field = job.text("ID_FIELD") or columns.id_column(names)
    if id_field is None:
        raise InputError(f"'{table.name}' has no field named well, name or id. Choose {job.label('ID_FIELD')}.")
    heights = columns.matching(names, f"{columns.COLLAR}|{columns.GROUND}|{columns.SENSOR}")
    if column:
        heights = [name for name in names if name.lower() == column.lower()]
    ids, fields = table.texts(id_field, "keep").tolist(), {}
    for name in heights:
        values = table.numbers(name, "keep", "keep")
        last = dict(zip(ids, values))
        unclear = [well for well, value in zip(ids, values) if abs(value - last[well]) > 0]
        fields[name] = np.where(np.isin(ids, unclear), np.nan, values)
    return References(measure, column, job.number("ELEVATION"), ids, fields)


def _files(job: Job) -> list[Path]:
    first, folder = job.path("INPUT"), job.path("FOLDER")
    files = [first.resolve()] if first else []
    if folder:
        inside = sorted(
            path.resolve() for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$"))
        )
        others = [path.name for path in inside if path.suffix.lower() not in _SUFFIXES]
        if others:
            job.progress.info(f"These files in {folder.name} are not tables, and are not read: {listing(others)}.")
        files += [path for path in inside if path.suffix.lower() in _SUFFIXES and path not in files]
    if not files:
        raise InputError("There is no file to read. Give a file of levels, or a folder that holds CSV files.")
    job.files_read.update(files)
    return files
