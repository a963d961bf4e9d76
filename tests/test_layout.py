"""Imports point one way, and loading the plugin is cheap."""

import ast
import os
import re
import subprocess
import sys

import pytest

from support.data import ROOT

FORBIDDEN = {
    "algorithms": {
        "processing_provider",
        "ui",
        "plugin",
        "qgis",
        "processing",
        "osgeo",
        "PyQt5",
        "PyQt6",
        "matplotlib",
    },
    "processing_provider": {"ui", "plugin", "PyQt5", "PyQt6", "pyplot"},
    "ui": {"PyQt5", "PyQt6", "pyplot"},
}
# The folder may have any name; the plugin repository refuses pickle; on Windows a new process is a second QGIS.
NOWHERE = {"aquifield", "pickle", "multiprocessing", "subprocess"}


def imported(path):
    """Every part of every module name that a file imports, with relative names resolved."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (part for alias in node.names for part in alias.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            names = [*base, *(node.module or "").split("."), *(alias.name for alias in node.names)]
            yield from [name for name in names if name][: 1 if node.level else None]
        elif isinstance(node, ast.Name) and node.id in ("eval", "exec"):
            yield "pickle"


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_point_one_way(layer):
    paths = sorted((ROOT / layer).rglob("*.py"))
    wrong = {str(path.relative_to(ROOT)): set(imported(path)) & (FORBIDDEN[layer] | NOWHERE) for path in paths}
    assert paths and {name: found for name, found in wrong.items() if found} == {}


def test_the_provider_loads_without_scipy_shapely_and_matplotlib_and_says_what_to_install():
    script = """
import os, sys
sys.modules.update(scipy=None, shapely=None, matplotlib=None)
sys.path.insert(0, os.environ["QGIS_PLUGINPATH"])
from qgis.core import *
application = QgsApplication([], False)
import aquifield
plugin = aquifield.classFactory(None)
plugin.initProcessing()
feedback = QgsProcessingFeedback()
algorithm = QgsApplication.processingRegistry().createAlgorithmById("aquifield:exampledata")
algorithm.run({"OUTPUT": "TEMPORARY_OUTPUT"}, QgsProcessingContext(), feedback)
print(feedback.textLog(), flush=True)
os._exit(0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False, env=os.environ)
    assert "needs scipy, shapely, matplotlib" in done.stdout, done.stderr


def links(page):
    """The file and the heading that each link of a page leads to."""
    found = re.findall(r"(?<!\\)\[[^]]*\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / file).resolve() if file else page, heading) for file, heading in found]


def headings(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    assert [
        (page.name, target.name, heading)
        for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
        for target, heading in links(page)
        if not target.exists() or (heading and heading not in headings(target))
    ] == []


def test_the_readme_lists_every_page():
    assert set((ROOT / "docs").glob("*.md")) - {target for target, _ in links(ROOT / "README.md")} == set()
