import numpy as np
import processing
from pytest import approx

_SITE = {"INPUT": "Wells", "LEVELS": "Levels", "BOUNDARY": "Study area", "RECHARGE": "Recharge"}


def identify(user, **outputs):
    user.open_example("riverside")
    identify_again(user, **outputs)


def identify_again(user, **outputs):
    given = {name: user.layer(start) for name, start in _SITE.items()}
    given.update(BASE=0, CONDUCTIVITY=30, STORAGE=0.12, OUTPUT="TEMPORARY_OUTPUT")
    processing.runAndLoadResults("aquifield:identify", {**given, **outputs})
    user.settle()


def click_well(user, name):
    (well,) = (each for each in user.layer("Wells").getFeatures() if each["well"] == name)
    user.click_map(user.iface.mapCanvas(), *well.geometry().asPoint())
    user.settle()
    return user.menu.panels["hydrograph"]


def test_a_click_on_a_well_shows_its_readings_level_and_band(user):
    identify(user, SMOOTHED="TEMPORARY_OUTPUT")
    for name in ("W08", "W03"):
        panel = click_well(user, name)
        shown = {each.label: each for each in panel.plot.series}
        rows = [each for each in user.layer("Smoothed levels").getFeatures() if each["well"] == name]
        level, sd = (np.array([row[field] for row in rows]) for field in ("level", "sd"))
        assert panel.heading.text().startswith(name) and shown["Smoothed level"].y == approx(level)
        assert shown["90% band"].y == approx(np.array([level - 1.645 * sd, level + 1.645 * sd]))
        read = [each["level"] for each in user.layer("Levels").getFeatures() if each["well"] == name and each["level"]]
        assert set(shown["Readings"].y) <= set(read) and len(shown["Readings"].y) >= len(read) - 2
    assert len(shown["Outliers"].x) == 1

    user.project.removeMapLayer(user.layer("Smoothed levels"))
    assert not click_well(user, "W08").plot.series
    user.close_project()
    assert not panel.heading.text()


def test_a_result_saved_to_files_works_in_another_project(user, tmp_path):
    identify(user, SMOOTHED=str(tmp_path / "smoothed.csv"))
    user.project.removeMapLayer(user.layer("Smoothed levels"))
    user.iface.addVectorLayer(str(tmp_path / "smoothed.csv"), "", "ogr")
    assert len(click_well(user, "W05").plot.series[0].x) == 80


def test_of_two_results_the_one_on_the_map_answers(user):
    identify(user, SMOOTHED="TEMPORARY_OUTPUT")
    older = user.layer("K at the wells")
    identify_again(user, CONDUCTIVITY=90, SMOOTHED="TEMPORARY_OUTPUT")
    (newer,) = (each for each in user.project.mapLayersByName(older.name()) if each is not older)
    for shown, hidden in ((newer, older), (older, newer)):
        for layer in (shown, hidden):
            user.project.layerTreeRoot().findLayer(layer).setItemVisibilityChecked(layer is shown)
        user.settle()
        (k,) = (each["k"] for each in shown.getFeatures() if each["well"] == "W03")
        assert f"K {k:.3g} m/d" in click_well(user, "W03").heading.text()
