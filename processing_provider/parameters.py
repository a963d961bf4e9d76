"""Groups of parameters that several algorithms share, each beside its reader.

The toolbox declares these while QGIS starts, so whatever needs scipy is imported inside the readers.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithms import grid as grids
from ..algorithms import units
from ..algorithms.errors import InputError
from ..algorithms.placeholders import HUGE, MISSING_CODES, POSSIBLE_CODES
from . import declare

if TYPE_CHECKING:
    from ..algorithms.geostat.fitting import Fit, FitOptions
    from ..algorithms.geostat.kriging import Neighbourhood
    from ..algorithms.geostat.mapping import Area, Zones
    from ..algorithms.geostat.model import Model
    from ..algorithms.geostat.samples import Samples
    from .job import Job
    from .layers.raster_reader import Raster
    from .layers.table import Table

MODEL_FILES = "Model files (*.json)"
TRANSFORMS = {"automatic": None, "none": "none", "log10": "log10"}
_LEVEL_NAMES = r"(?<![a-z])(head|level|elev(ation)?|[gs]?wl)s?(?![a-z])"


@dataclass(frozen=True)
class Wells:
    """The usable rows of a layer, as samples."""

    table: Table
    field: str
    unit: str | None
    samples: Samples
    rows: np.ndarray  # of the table
    drift: list[Raster]

    def drift_at(self, points: np.ndarray) -> np.ndarray:
        return np.column_stack([raster.sample(points) for raster in self.drift])


def samples(spatial: bool = True) -> list[Any]:
    plain = [
        declare.layer("INPUT", "Wells or samples", "point" if spatial else "table"),
        declare.field("FIELD", "Field of the measured value"),
        declare.text("VALUE_UNIT", "Unit of the values, such as m/s, m2/d or m", optional=True),
        declare.number(
            "VALID_MIN", "Lowest valid value (in the values' unit)", decimals=15, optional=True, advanced=True
        ),
        declare.number(
            "VALID_MAX", "Highest valid value (in the values' unit)", decimals=15, optional=True, advanced=True
        ),
    ]
    if not spatial:
        return plain
    return [
        *plain,
        declare.field("Z_FIELD", "Field of elevation, for 3D (map units)", optional=True, advanced=True),
        declare.field(
            "ERROR_FIELD",
            "Field of each value's measurement SD (log10 units under log10)",
            hint="With no transform, it is in the values' unit.",
            optional=True,
            advanced=True,
        ),
        declare.rasters("DRIFT", "Rasters that the mean follows, such as the terrain", optional=True, advanced=True),
    ]


def read_samples(
    job: Job,
    transform: str | None = None,
    zone_field: str | None = None,
    zones: Zones | None = None,
    layer: str = "INPUT",
    spatial: bool = True,
) -> Wells:
    """Reads FIELD and whichever other parameters of `samples` the algorithm has. Under a `transform` of log10, rows
    that are not positive are rejected. A sample's zone is in its `zone_field` if it has one, else found in `zones`."""
    from ..algorithms.geostat.plausibility import check_locations
    from ..algorithms.geostat.samples import Samples

    table, field = job.table(layer), job.text("FIELD")
    if field is None:
        raise InputError(f"{job.label('FIELD')} is needed with '{table.name}'.")
    if field.lower() == "fid":  # the dialog starts on it, as the first field of a GeoPackage
        job.progress.warn(f"The field '{field}' only numbers the rows. Check {job.label('FIELD')}.")
    values = table.numbers(field)
    points = table.points() if spatial else np.zeros((len(table), 2))
    _reject_invalid(job, table, field, values, transform)
    z_field, error_field = job.text("Z_FIELD"), job.text("ERROR_FIELD")
    if z_field:
        points = np.c_[points, table.numbers(z_field)]
    errors = table.numbers(error_field) if error_field else None
    if errors is not None:
        table.reject(errors < 0, f"'{error_field}' is negative")
    rasters = job.rasters("DRIFT")
    drift = [raster.sample(points) for raster in rasters]
    for raster, column in zip(rasters, drift):
        table.reject(np.isnan(column), f"the drift raster '{raster.name}' has no value there")
    labels = None
    if zone_field and (zones is None or table.has(zone_field)):
        labels = table.texts(zone_field)
    elif zones is not None:
        labels = zones.at(points)
        table.reject(labels == "", "they lie outside every zone")

    rows = np.flatnonzero(table.usable)
    names = np.array([table.row_name(row) for row in rows], dtype=object)
    columns = (points, values, errors, np.transpose(drift) if drift else None, labels)
    kept: list[Any] = [None if column is None else column[rows] for column in columns]
    unit = units.normal_name(job.text("VALUE_UNIT"))
    if unit in units.CONDUCTIVITY and (values[rows] > 0).any():
        slip = units.conductivity_warning(values[rows][values[rows] > 0], str(unit))
        if slip:
            job.progress.warn(slip)
    found = replace(Samples(*kept), names=names)
    check_locations(found, job.progress)
    return Wells(table, field, unit, found, rows, rasters)


def _reject_invalid(job: Job, table: Table, field: str, values: np.ndarray, transform: str | None) -> None:
    low, high = job.number("VALID_MIN"), job.number("VALID_MAX")
    if low is not None:
        table.reject(values < low, f"'{field}' is below the lowest valid value, {low:g}", expected=True)
    if high is not None:
        table.reject(values > high, f"'{field}' is above the highest valid value, {high:g}", expected=True)
    is_k_or_t = units.normal_name(job.text("VALUE_UNIT")) in (*units.CONDUCTIVITY, *units.TRANSMISSIVITY)
    if transform is None and is_k_or_t and job.given("TRANSFORM"):
        table.reject(values <= 0, f"'{field}' is zero or negative, which a measured K or T cannot be")
    if transform == "log10":
        table.reject(values <= 0, f"'{field}' is zero or negative and so has no log10")
    is_code = np.isin(values, MISSING_CODES + POSSIBLE_CODES) | (np.abs(values) > HUGE)
    others = values[table.usable & ~is_code]
    if len(others):
        is_apart = np.abs(values - others.mean()) > 2 * np.ptp(others)
        odd = values[table.usable & is_code & (is_apart | ((values < 0) & (others.min() >= 0)))]
        if len(odd):
            job.progress.warn(
                f"In '{field}', values such as {odd[0]:g} ({len(odd):,} in all) look like a code for a missing "
                "value, but are used. Set VALID_MIN or VALID_MAX to leave them out."
            )


def transform(label: str = "Transform") -> Any:
    hint = "Conductivity and transmissivity usually need log10. Heads never do."
    return declare.choice("TRANSFORM", label, TRANSFORMS, hint=hint)


def fit_options(job: Job, wells: Wells, **choices: Any) -> FitOptions:
    from ..algorithms.geostat.fitting import FitOptions

    chosen = job.choice("TRANSFORM", TRANSFORMS)
    is_level = wells.unit is None and re.search(_LEVEL_NAMES, wells.field.lower())
    if chosen is None and is_level and wells.samples.errors is None:
        job.progress.info(f"The field '{wells.field}' is named like a level, so it is not transformed.")
        chosen = "none"
    frame = job.frame
    return FitOptions(transform=chosen, unit=frame.unit, value_unit=wells.unit, is_section=frame.is_section, **choices)


def model_or_fit() -> list[Any]:
    return [
        declare.file("MODEL", "Variogram model (empty: fit one)", MODEL_FILES, optional=True),
        transform("Transform, where a model is fitted"),
    ]


def fitted_and_rejected() -> list[Any]:
    return [declare.file_output("FITTED", "Model used", MODEL_FILES), declare.rejected()]


def read_model(job: Job) -> Model | None:
    """MODEL as its file has it. Once the layers are read, pass it through `in_units`."""
    from ..algorithms.geostat.model_file import read_model as read

    path = job.path("MODEL")
    return None if path is None else read(path)


def in_units(job: Job, model: Model, value_unit: str | None, dimensions: int = 2) -> Model:
    """The model for the frame's distances and for values in this unit."""
    with job.progress.about("The model does not suit these values"):
        converted = model.converted(job.frame.unit, value_unit, dimensions)
    for what, old, new in (("distances", model.unit, job.frame.unit), ("values", model.value_unit, value_unit)):
        if old and new and old != new:
            job.progress.info(f"The model's {what} are in {units.label(old)}, and are converted to {units.label(new)}.")
    if model.unit and not job.frame.unit:
        job.progress.info(f"The coordinates have no stated unit. They must be in {model.unit}, as the model is.")
    return converted


def zones() -> list[Any]:
    return [
        declare.layer("ZONES", "Zones, each kriged from its own wells", "polygon", optional=True, advanced=True),
        declare.field(
            "ZONE_FIELD", "Field that names each zone (empty: the model's)", "ZONES", optional=True, advanced=True
        ),
    ]


@dataclass(frozen=True)
class Survey:
    """What is known before a model is fitted. A fit takes long, so whatever can be refused is refused by then."""

    wells: Wells
    given: Model | None
    zones: Zones | None
    zone_field: str | None


@dataclass(frozen=True)
class Study:
    """Wells, with the model that was given or fitted for them."""

    wells: Wells
    model: Model
    fit: Fit | None
    zones: Zones | None


def read_survey(job: Job) -> Survey:
    """Reads `samples`, `model_or_fit` and `zones`."""
    model, chosen = read_model(job), job.choice("TRANSFORM", TRANSFORMS)
    if model is not None and chosen not in (None, model.transform):
        job.progress.warn(f"The transform is the model's, {model.transform}. {job.label('TRANSFORM')} is not used.")
    job.table("INPUT").points()  # the wells set the frame, not the zones
    zone_field = job.text("ZONE_FIELD") or (model.zone_field if model else None)
    polygons = read_zones(job, zone_field) if job.given("ZONES") else None
    wells = read_samples(job, model.transform if model else chosen, zone_field, polygons)
    if polygons is not None:
        zone_field = zone_field or "zone"
    return Survey(wells, model, polygons, zone_field)


def make_study(job: Job, survey: Survey, fit_share: float = 0.3) -> Study:
    """Fits a model or checks the given one, and writes FITTED. A fit takes `fit_share` of the progress bar."""
    from ..algorithms.geostat.fitting import describe, fit_model
    from ..algorithms.geostat.model_file import model_to_json
    from ..algorithms.geostat.plausibility import check_model, check_values

    wells, model, zone_field, fit = survey.wells, survey.given, survey.zone_field, None
    if model is None:
        fit = fit_model(wells.samples, fit_options(job, wells, zone_field=zone_field), job.progress.part(0, fit_share))
        model = fit.model
    else:
        model = in_units(job, model, wells.unit, wells.samples.points.shape[1])
        if zone_field and not model.zones:
            model = replace(model, zone_field=zone_field, zones=dict.fromkeys(wells.samples.by_zone(), model))
        check_model(model, wells.samples, job.progress)
        for name, each in (model.zones or {"": model}).items():
            job.progress.info(f"Model{name and f' of zone {name}'}: {describe(each)}; transform {model.transform}.")
    if wells.samples.drift is None:  # a drift may explain what the neighbours do not
        check_values(wells.samples, model.transform, job.progress)
    job.write_text("FITTED", model_to_json(model))
    return Study(replace(wells, unit=model.value_unit), model, fit, survey.zones)


def read_zones(job: Job, field: str | None) -> Zones:
    from ..algorithms.geostat.mapping import Zones

    table = job.table("ZONES")
    shapes = table.shapes("polygon")
    names = table.texts(field) if field else [table.row_name(row) for row in range(len(table))]
    rows = np.flatnonzero(table.usable)
    return Zones([names[row] for row in rows], [shapes[row] for row in rows])


def area(mask_label: str) -> list[Any]:
    return [
        declare.layer("MASK", mask_label, "polygon", optional=True),
        *zones(),
        declare.number("ELEVATION", "Elevation of the slice, in 3D (map units)", optional=True, advanced=True),
    ]


def read_mask(job: Job) -> list[Any] | None:
    return [shape for shape in job.table("MASK").shapes("polygon") if shape is not None] if job.given("MASK") else None


def read_area(job: Job, survey: Survey) -> Area:
    from ..algorithms.geostat.mapping import Area

    if survey.zone_field and survey.zones is None:
        raise InputError(f"The model has zones by '{survey.zone_field}'. Give their polygons as {job.label('ZONES')}.")
    points, elevation = survey.wells.samples.points, job.number("ELEVATION")
    if points.shape[1] == 2 and elevation is not None:
        raise InputError(f"{job.label('ELEVATION')} needs {job.label('Z_FIELD')}.")
    if points.shape[1] == 3 and elevation is None:
        elevation = float(np.median(points[:, 2]))
        job.progress.info(f"The slice is at the samples' median elevation, {elevation:g} {job.frame.unit_label}.")
    return Area(read_mask(job), survey.zones, survey.wells.drift_at if survey.wells.drift else None, elevation)


def neighbourhood() -> list[Any]:
    return [
        declare.number(
            "NEIGHBOURS",
            "Nearest wells to use (0: all; empty: automatic)",
            low=0,
            integer=True,
            optional=True,
            advanced=True,
        ),
        declare.number(
            "RADIUS", "Use only wells within this distance (map units)", low=0, optional=True, advanced=True
        ),
    ]


def read_neighbourhood(job: Job, survey: Survey) -> Neighbourhood:
    from ..algorithms.geostat.kriging import Neighbourhood

    result = Neighbourhood(job.integer("NEIGHBOURS"), job.number("RADIUS") or None)
    result.check(survey.wells.samples, job.progress)
    return result


def grid() -> list[Any]:
    return [
        declare.extent("EXTENT", "Extent (empty: the mask, else around the wells)", optional=True),
        declare.number(
            "CELL_SIZE",
            "Cell size (map units; empty: automatic)",
            low=0,
            optional=True,
            hint="In metres for a layer in degrees.",
        ),
        declare.raster(
            "TEMPLATE", "Raster whose cells to use, in place of extent and cell size", optional=True, advanced=True
        ),
    ]


def read_grid(job: Job, around: grids.Extent | None) -> grids.Grid:
    """`around` is the extent to cover where the user gives none."""
    if job.given("TEMPLATE"):
        if job.given("EXTENT") or job.given("CELL_SIZE"):
            raise InputError(f"Give either {job.label('TEMPLATE')} or an extent and cell size, not both.")
        template = job.raster("TEMPLATE")
        if not template.is_aligned:
            job.progress.warn(
                f"The template '{template.name}' is rotated or in another CRS than the work is done in. The output "
                "covers it with cells of the same area, which do not line up with its own."
            )
        result = template.grid
    else:
        extent = job.extent("EXTENT") or around
        if extent is None:
            raise InputError(f"{job.label('EXTENT')} is needed.")
        cell = job.number("CELL_SIZE", positive=True) or grids.automatic_cell_size(extent)
        if not job.given("EXTENT"):
            extent = (np.floor(extent[0] / cell) * cell, extent[1], extent[2], np.ceil(extent[3] / cell) * cell)
        result = grids.Grid.covering(extent, cell)
    job.progress.info(
        f"The grid has {result.columns:,} × {result.rows:,} cells of {result.cell_width:g} {job.frame.unit_label}."
    )
    return result
