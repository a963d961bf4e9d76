"""A run of the toolbox outlives the layers that it was given."""

import itertools
import threading

import numpy as np
import pytest
from made import add_layer
from osgeo import gdal
from qgis import core
from qgis.PyQt import sip


class Interrupted(core.QgsProcessingFeedback):
    """Stands still at the run's nth look at Cancel or line of log, until the window lets it go on."""

    def __init__(self, nth):
        super().__init__()
        self.left, self.errors, self.reached, self.free = nth, [], threading.Event(), threading.Event()

    def isCanceled(self):
        self.left -= 1
        if self.left == -1:
            self.reached.set()
            self.free.wait(60)
        return False

    def pushInfo(self, text):
        self.isCanceled()

    def reportError(self, text, fatalError=False):
        self.errors.append(text)


def in_background(user, name, parameters, feedback, meanwhile):
    """As the dialog runs it. Gives its results, or None."""
    context, ended = core.QgsProcessingContext(), []
    context.setProject(user.project)
    algorithm = core.QgsApplication.processingRegistry().algorithmById(f"aquifield:{name}")
    task = core.QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda is_done, results: ended.append(results if is_done else None))
    core.QgsApplication.taskManager().addTask(task)
    user.wait(lambda: feedback.reached.is_set() or ended)
    meanwhile()
    core.QgsApplication.sendPostedEvents(None, user.QtCore.QEvent.Type.DeferredDelete)
    feedback.free.set()
    return user.wait(lambda: ended)[0]


def add_site(user, folder):
    """Wells on the plane 10 + x / 100, and that plane as a raster."""
    wells = core.QgsVectorLayer("Point?crs=EPSG:32654&field=head:double", "wells", "memory")
    for x, y in np.random.default_rng(0).uniform(20, 380, (25, 2)).tolist():
        well = core.QgsFeature(wells.fields())
        well.setAttributes([10 + x / 100])
        well.setGeometry(core.QgsGeometry.fromPointXY(core.QgsPointXY(500_000 + x, 4_000_000 + y)))
        wells.dataProvider().addFeature(well)
    dataset = gdal.GetDriverByName("GTiff").Create(str(folder / "plane.tif"), 40, 40, 1, gdal.GDT_Float64)
    dataset.SetGeoTransform((500_000, 10, 0, 4_000_400, 0, -10))
    dataset.SetProjection(wells.crs().toWkt())
    dataset.WriteRaster(0, 0, 40, 40, np.tile(np.arange(5, 400, 10) / 100 + 10, 40).tobytes())
    dataset = None
    plane = core.QgsRasterLayer(str(folder / "plane.tif"), "plane")
    user.project.addMapLayers([wells, plane])
    return wells, plane


def test_a_project_closed_at_any_step_of_a_run_gives_the_result_or_says_why_not(user, tmp_path):
    model = tmp_path / "model.json"
    model.write_text('{"format": "aquifield-model", "version": 1, "structures": [], "nugget": 1, "drift": 1}')
    finished = 0
    for step in itertools.count():
        wells, plane = add_site(user, tmp_path)
        given = {"INPUT": wells.id(), "FIELD": "head", "DRIFT": [plane.id()], "TEMPLATE": plane.id()}
        given.update(MODEL=str(model), OUTPUT=str(tmp_path / f"{step}.tif"))
        feedback = Interrupted(step)
        results = in_background(user, "krige", given, feedback, user.close_project)
        assert sip.isdeleted(plane)
        if results is None:
            assert "no longer in the project" in feedback.errors[0]
            continue
        heads = np.frombuffer(gdal.Open(results["OUTPUT"]).ReadRaster()).reshape(40, 40)
        assert heads[20] == pytest.approx(np.arange(5, 400, 10) / 100 + 10)
        finished += 1
        if finished == 3:
            break
        assert feedback.reached.is_set()


def test_a_layer_removed_as_it_is_read_is_read_whole(user, tmp_path):
    rows = "".join(f"0.15,0.22,0.35,0.55,{0.8 + row / 1e6}\n" for row in range(12_000))
    (tmp_path / "sieves.csv").write_text(f"d5,d16,d50,d84,d95\n{rows}")
    layer = user.project.addMapLayer(core.QgsVectorLayer(str(tmp_path / "sieves.csv"), "sieves"))
    given, feedback = {"INPUT": layer.id(), "OUTPUT": str(tmp_path / "k.csv")}, Interrupted(0)
    assert in_background(user, "grainsize", given, feedback, lambda: user.project.removeMapLayer(layer))
    assert sip.isdeleted(layer) and len((tmp_path / "k.csv").read_text().splitlines()) == 12_001


def test_a_crs_that_a_run_met_first_outlives_its_thread(user):
    wells = add_layer(
        "wells",
        "Point?crs=EPSG:4326&field=k:double",
        [(f"Point({-58 + x / 900} {-34 + x * x / 9000})", x) for x in range(9)],
    )
    given = {"INPUT": wells.id(), "OUTPUT": str(user.folder / "cells.gpkg")}
    assert in_background(user, "thiessen", given, Interrupted(-5), lambda: None)
    zone = core.QgsCoordinateReferenceSystem("EPSG:32721")
    assert "UTM zone 21S" in zone.toWkt()
    user.pause(1)
    assert "UTM zone 21S" in zone.toWkt()
