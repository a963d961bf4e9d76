from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare, papers
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class MeshSection(Algorithm):
    """Cuts the strata of a cross-section into quadrilateral elements for “Seepage through a section”.

    The polygons' x is the distance along the section and their y is the elevation, both in metres. Elements follow
    the strata's boundaries and keep their fields. Zoned dams, lenses, pinch-outs, cut-off walls and holes are all
    meshed as drawn. Tiny gaps and overlaps between neighbours are closed, and a small polygon drawn over a large one
    replaces it there.

    With no size given, about 2,000 elements are made.

    Example: a block of 100 m by 10 m, with a width of 2 m and a height of 1 m, gives 500 elements.
    """

    ID = "meshsection"
    TITLE = "Mesh a section"
    TAGS = "finite elements, quadrilaterals, grid, strata, dam, embankment, cross-section"
    MANUAL = "seepage.md"
    ICON = "mesh"
    PAPER = papers.TANAKA

    def declare(self) -> list[Any]:
        return [
            declare.layer("INPUT", "Strata", "polygon"),
            declare.number("CELL_SIZE", "Width of elements (m)", low=0, optional=True),
            declare.number(
                "CELL_HEIGHT", "Height of elements (m)", low=0, optional=True, hint="Empty: as their width."
            ),
            declare.layer(
                "BOUNDARIES",
                "Boundary lines",
                "line",
                optional=True,
                hint="Their ends and water levels become corners of elements.",
            ),
            declare.number(
                "TOLERANCE",
                "Close gaps and overlaps of up to (m)",
                low=0,
                optional=True,
                advanced=True,
                hint="Empty: 1/2,000 of the section's length, and at most 1/200 of its height.",
            ),
            declare.layer_output("OUTPUT", "Elements", "polygon", required=True),
            declare.number_output("ELEMENTS", "Number of elements"),
        ]

    def execute(self, job: Job) -> Results:
        import numpy as np
        from shapely.geometry import Polygon

        from ...algorithms.flow.mesher import mesh_section
        from ..layers.materials_reader import stratum_field
        from ..layers.section_reader import read_boundaries
        from ..styles import seepage as styles

        job.frame.become_section()
        strata = job.table("INPUT")
        field = stratum_field(strata)
        if field:
            strata.name_rows_by(field)
        lines = read_boundaries(job.table("BOUNDARIES")) if job.given("BOUNDARIES") else []
        elements = mesh_section(
            strata.shapes("polygon", empty="refuse"),
            job.number("CELL_SIZE") or None,
            job.number("CELL_HEIGHT") or None,
            names=[strata.row_name(row) for row in range(len(strata))],
            tolerance=job.number("TOLERANCE"),
            corners=np.array([point for line in lines for point in line.changes()]),
            progress=job.progress,
        )
        numbers = {"element": np.arange(len(elements.quads)) + 1}
        shapes = [Polygon(quad) for quad in job.progress.each(elements.quads)]
        job.write_features("OUTPUT", numbers, shapes, strata, elements.strata, "Elements", styles.strata(field))
        return {"ELEMENTS": len(shapes)}
