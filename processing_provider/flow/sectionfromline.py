from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job

_RARE: dict[str, Any] = {"optional": True, "advanced": True}


class SectionFromLine(Algorithm):
    """Turns a line on the map into the strata and samples of a cross-section, ready for “Mesh a section”.

    In the results, x is the distance from the start of the line and y is the elevation, both in metres. They have
    their own CRS, so open them in a project of their own.

    The strata come from surface rasters, listed from the ground down, or from one DEM and borehole logs. The logs
    are a table with the columns hole, from, to and soil. Contacts run straight from hole to hole, and a soil that a
    hole lacks pinches out there.

    A sample's height is its elevation field, or else its depth below the collar. Without a collar field, the collar
    is on the DEM.

    Example: in the levee example, choose the line, the ground as the only surface, the tests with their depth and
    collar, and the logs.
    """

    ID = "sectionfromline"
    TITLE = "Section from a line"
    TAGS = "cross-section, profile, transect, borehole logs, strata, DEM, geology"
    MANUAL = "seepage.md"
    ICON = "section"

    def declare(self) -> list[Any]:
        entries = [
            declare.layer("LINE", "Line of the section", "line"),
            declare.rasters("SURFACES", "Surfaces, from the ground down", optional=True),
            declare.number("BASE", "Elevation of the base (in the unit of elevations)", optional=True),
            declare.layer("WELLS", "Boreholes or samples", "table", optional=True),
            declare.field("ELEVATION_FIELD", "Elevation of each sample", "WELLS", optional=True),
            declare.field("DEPTH_FIELD", "Or its depth below the collar", "WELLS", optional=True),
            declare.field("COLLAR_FIELD", "Elevation of the collar", "WELLS", optional=True),
            declare.number(
                "BUFFER", "Use holes within (map units)", low=0, hint="Empty: a tenth of the line.", **_RARE
            ),
            declare.layer("INTERVALS", "Borehole logs", "table", optional=True),
            declare.choice("INTERVAL_KIND", "Logs are given as", ["depths below the collar", "elevations"]),
            declare.choice(
                "VERTICAL_UNIT",
                "Unit of elevations and depths",
                ["m", "ft", "US ft"],
                default=None,
                optional=True,
                hint="Empty: metres, on a map in metres.",
            ),
            declare.field("ID_FIELD", "Name of the hole, in the boreholes", "WELLS", **_RARE),
            declare.field("HOLE_FIELD", "Name of the hole, in the logs", "INTERVALS", **_RARE),
            declare.field("FROM_FIELD", "Top of each interval", "INTERVALS", **_RARE),
            declare.field("TO_FIELD", "Bottom of each interval", "INTERVALS", **_RARE),
            declare.field("SOIL_FIELD", "Soil of each interval", "INTERVALS", **_RARE),
            declare.layer_output("OUTPUT", "Strata", "polygon", required=True),
            declare.layer_output("SAMPLES", "Samples in the section", "point", ticked=True),
            declare.layer_output("LOGS", "Logs in the section", "line"),
            declare.layer_output("REJECTED", "Boreholes or samples that were not used", "point"),
        ]
        return declare.leading(("LINE", "SURFACES", "VERTICAL_UNIT"), entries)

    def execute(self, job: Job) -> Results:
        from ..layers.profile_reader import read_site
        from ..layers.profile_writer import write_profile

        write_profile(job, read_site(job))
        return {}
