from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import declare
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class ExampleData(Algorithm):
    """Writes synthetic sites to try the other algorithms on. Each is a GeoPackage with a QGIS project beside it.

    No value in them was measured. Files of the same names in the folder are replaced; others are left alone.

    Example: choose an empty folder, and open well_field.qgz there. The name of each layer states its units.
    """

    ID = "exampledata"
    TITLE = "Create example data"
    TAGS = "example, sample, demo, tutorial, synthetic"
    MANUAL = "tutorial-map.md"
    ICON = "well"

    def declare(self) -> list[Any]:
        return [declare.folder_output("OUTPUT", "Folder for the examples", required=True)]

    def execute(self, job: Job) -> None:
        from ...algorithms.examples.site import all_sites
        from ..layers.example_writer import write_site

        folder, sites = job.stage("OUTPUT"), all_sites()
        folder.mkdir()
        for number, site in enumerate(sites):
            job.progress.update(number / len(sites))
            write_site(site, folder, job.progress)
            job.progress.info(f"{site.name}.qgz: {site.title}")
