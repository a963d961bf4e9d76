from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...algorithms.errors import InputError
from .. import declare, papers, parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class Krige(Algorithm):
    """Maps a measured value between wells, with the standard deviation (SD) of its error.

    Only the wells and their field are needed: a model is fitted, and the log says what was chosen. A model with a
    known mean gives simple kriging, one with a trend universal kriging, and any other ordinary kriging.

    Under log10 the estimate is the median, in the measured unit, and the SD is in log10 units: an SD of 0.3 is a
    factor of 2.

    Example: in the example of a well field, choose the wells and their field K, type the unit m/d, and take the valley
    as the mask.
    """

    ID = "krige"
    TITLE = "Krige to raster"
    TAGS = "kriging, interpolation, interpolate, grid, map, contours, water table, geostatistics"
    MANUAL = "kriging.md"
    ICON = "map"
    PAPER = papers.KRIGING

    def declare(self) -> list[Any]:
        rare = {"optional": True, "advanced": True}
        return [
            *parameters.samples(),
            *parameters.model_or_fit(),
            *parameters.grid(),
            *parameters.area("Mask: leave cells outside it blank"),
            declare.number(
                "MAX_DISTANCE",
                "Leave blank beyond this distance from any well (map units; 0: no limit)",
                low=0,
                hint="Empty: automatic, unless an extent, template, mask or zones are given.",
                **rare,
            ),
            *parameters.neighbourhood(),
            declare.flag("BLOCK", "Estimate each cell's average, not the value at its centre", advanced=True),
            declare.number("THRESHOLD", "Threshold for the exceedance (in the values' unit)", decimals=15, **rare),
            declare.number(
                "CONFIDENCE", "Probability between the lower and upper limits (%)", 90, 1, 99.9, advanced=True
            ),
            declare.number("CONTOUR_INTERVAL", "Contour interval (in the values' unit)", low=0, decimals=15, **rare),
            declare.raster_output("OUTPUT", "Estimate", required=True),
            declare.raster_output("SD", "SD of the estimate", ticked=True),
            declare.raster_output("MEAN", "Expected value"),
            declare.raster_output("LOWER", "Lower limit"),
            declare.raster_output("UPPER", "Upper limit"),
            declare.raster_output("EXCEEDANCE", "Probability of exceeding the threshold"),
            declare.layer_output("CONTOURS", "Contours", "line"),
            declare.report(ticked=False),
            *parameters.fitted_and_rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.geostat.kriging import Kriger
        from ...algorithms.geostat.mapping import automatic_max_distance, krige_tiles
        from ...algorithms.grid import extent_around
        from ...algorithms.polygons import bounds
        from ..layers.estimate_rasters import EstimateRasters
        from ..reports import kriging

        if job.wants("EXCEEDANCE") and not job.given("THRESHOLD"):
            raise InputError(f"{job.label('EXCEEDANCE')} needs {job.label('THRESHOLD')}.")
        survey = parameters.read_survey(job)
        samples, area = survey.wells.samples, parameters.read_area(job, survey)
        polygons = area.mask or (area.zones.polygons if area.zones else None)
        grid = parameters.read_grid(job, bounds(polygons) if polygons else extent_around(samples.points))
        max_distance = job.number("MAX_DISTANCE")
        if max_distance is None and not (polygons or job.given("EXTENT") or job.given("TEMPLATE")):
            max_distance = automatic_max_distance(samples.points)
        if max_distance:
            job.progress.info(f"Cells over {max_distance:,g} {job.frame.unit_label} from every well are left blank.")

        neighbourhood = parameters.read_neighbourhood(job, survey)
        study = parameters.make_study(job, survey)
        kriger = Kriger(study.model, samples, neighbourhood, job.progress)
        rasters = EstimateRasters(job, grid, study)
        progress = job.progress.part(0.3 if study.fit else 0, 0.95)
        for tile, estimate in krige_tiles(kriger, grid, area, max_distance, job.flag("BLOCK"), progress):
            rasters.write(tile, estimate)
        rasters.finish()
        if job.wants("REPORT"):
            kriging.add_map(job, study, neighbourhood, rasters.overview)
