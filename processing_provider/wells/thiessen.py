from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import declare, network_parameters, papers
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class Thiessen(Algorithm):
    """Gives each well the ground that is nearer to it than to any other, and links the wells whose cells touch.

    Cells are clipped to the boundary, which may have several parts and holes. A link's length runs from well to
    well, and its width is that of the side that the two cells share inside the boundary. These are the areas,
    lengths and widths of Fujima's water balance. They are in map units, or in metres for a layer in degrees.

    Example: on a square grid of wells 100 m apart, an inner cell has an area of 10,000 m², and four links that are 100
    m long and 100 m wide.
    """

    ID = "thiessen"
    TITLE = "Thiessen cells"
    TAGS = "voronoi, polygons, neighbours, links, area, weights, declustering"
    MANUAL = "well-networks.md"
    ICON = "cells"
    PAPER = papers.FUJIMA

    def declare(self) -> list[Any]:
        return [
            *network_parameters.wells(),
            network_parameters.boundary(),
            declare.layer_output("OUTPUT", "Cells", "polygon", required=True),
            declare.layer_output("LINKS", "Links", "line", ticked=True),
            declare.rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.wells.thiessen import check_ids, thiessen_cells, within
        from ..layers.network_writer import write_links
        from ..styles.basic import plain

        table = job.table("INPUT")
        ids, xy = network_parameters.read_ids(job, needed=False), table.points()
        check_ids(ids[table.usable])
        boundary = network_parameters.read_boundary(job)
        if boundary is not None:
            table.reject(~within(np.nan_to_num(xy), boundary), "they lie outside the boundary")
        ids, xy = ids[table.usable], xy[table.usable]
        cells = thiessen_cells(xy, ids.tolist(), boundary, job.progress)
        job.progress.info(
            f"{len(ids):,} cells and {np.count_nonzero(cells.width):,} links. Lengths are in {job.frame.unit_label}."
        )
        job.write_features("OUTPUT", {"area": cells.area}, cells.polygons, source=table, style=plain(hollow=True))
        write_links(job, cells, ids, xy, style=plain("#2468ac"))
