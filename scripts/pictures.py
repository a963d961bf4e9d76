"""What each picture of the manual shows. `scripts/screenshots` runs this."""

import sys
from pathlib import Path

import desktop

IMAGES = desktop.HERE.parent / "docs" / "images"
PICTURES = {}


def picture(function):
    PICTURES[function.__name__.replace("_", "-")] = function
    return function


def run(user, algorithm, outputs, **inputs):
    """As the toolbox does, with the outputs as temporary layers."""
    import processing

    before = user.project.mapLayers()
    processing.runAndLoadResults(f"aquifield:{algorithm}", {**inputs, **dict.fromkeys(outputs, "TEMPORARY_OUTPUT")})
    user.settle()
    for node in user.project.layerTreeRoot().findLayers():
        node.setExpanded(node.layerId() in before)
        node.setExpanded(node.layerId() not in before)


def example_file(user, name):
    return str(Path(user.project.homePath()) / name)


def show_only(user, *names):
    """These layers, from the top down, with the legends of the rest folded."""
    root = user.project.layerTreeRoot()
    for layer in reversed([user.layer(name) for name in names]):
        node = root.findLayer(layer)
        root.insertChildNode(0, node.clone())
        node.parent().removeChildNode(node)
    for place, node in enumerate(root.findLayers()):
        node.setItemVisibilityChecked(place < len(names))
        node.setExpanded(place >= len(names))
        node.setExpanded(place < len(names))
    user.iface.mapCanvas().zoomToFullExtent()


def solve(user, panel):
    user.click(panel.solve)
    user.wait(lambda: panel.results)


@picture
def variogram(user):
    user.open_example("well_field")
    panel = user.tool("variogram")
    user.wait(lambda: panel.model)
    user.click(panel.krige)
    user.wait(lambda: user.layer("Kriged"))
    user.press(panel.variogram, "Right")


@picture
def dam(user):
    user.open_example("dam")
    solve(user, user.tool("section"))


@picture
def levee(user):
    user.open_example("levee")
    panel = user.tool("section")
    user.click(panel.cut)
    user.wait(panel.flow.strata.layer)
    for ends, level in (([(0, 26), (57, 45)], "43"), ([(130, 26), (62, 45)], "39")):
        user.draw_boundary(panel, ends, "level", level)
    solve(user, panel)


@picture
def hydrograph(user):
    user.open_example("riverside")
    site = {"INPUT": "Wells", "LEVELS": "Levels", "BOUNDARY": "Study area", "RECHARGE": "Recharge"}
    layers = {name: user.layer(start) for name, start in site.items()}
    run(user, "identify", ["OUTPUT", "SMOOTHED"], **layers, BASE=0, CONDUCTIVITY=30, STORAGE=0.12)
    show_only(user, "K at the wells", "River", "True K")
    user.tool("hydrograph")
    user.settle()
    (well,) = (each for each in layers["INPUT"].getFeatures() if each["well"] == "W03")
    user.click_map(user.iface.mapCanvas(), *well.geometry().asPoint())


@picture
def water_table(user):
    user.open_example("plain")
    files = {"INPUT": example_file(user, "plain_wells.csv"), "LEVELS": example_file(user, "plain_levels.csv")}
    outputs = ["date:Levels", "krige:Water table", "krige:Contours", "flow:Arrows"]
    choices = {"CRS": "EPSG:32654", "DATE": "2024-04-15", "AQUIFER": "shallow", "DEM": user.layer("Ground")}
    run(user, "Water table on a date", outputs, **files, **choices)


@picture
def borehole_tests(user):
    user.open_example("plain")
    columns = {"FIELD": "K", "VALUE_UNIT": "m/s", "TOP_FIELD": "top", "BOTTOM_FIELD": "bottom"}
    file = {"INPUT": example_file(user, "plain_tests.csv"), "CRS": "EPSG:32654", "DROP_IMPLAUSIBLE": True}
    run(user, "Borehole tests to K map", ["krige:K map", "holes:K of each hole"], **file, **columns)


@picture
def capture(user):
    user.open_example("waterworks")
    layers = {"INPUT": "wells", "PUMPING": "pumping", "MASK": "area"}
    given = {name: example_file(user, f"waterworks.gpkg|layername={layer}") for name, layer in layers.items()}
    given.update(FIELD="T", VALUE_UNIT="m2/d", HEAD_FIELD="head", RATE_FIELD="rate", THICKNESS=20, POROSITY=0.2)
    outputs = ["capturezone:Probability", "capturezone:Zones"]
    run(user, "Wells to capture zone", outputs, **given, TIMES="50,365", CELL_SIZE=40, COUNT=100)
    zones = user.layer("Capture zones").extent()
    user.iface.mapCanvas().setExtent(zones.buffered(0.1 * zones.height()))
    user.iface.mapCanvas().refresh()


@picture
def rock(user):
    user.open_example("rock_mass")
    site = example_file(user, "rock_mass.gpkg|layername=")
    tests = {"INPUT": f"{site}tests", "FIELD": "k", "VALUE_UNIT": "m/s"}
    calibration, mean = (str(user.folder / name) for name in ("fractures.json", "mean.tif"))
    run(
        user, "calibratesoft", [], **tests, SOFT_FIELD="fractures", THRESHOLDS="1e-9,3e-9,1e-8", CALIBRATION=calibration
    )
    soft = {"SOFT": f"{site}fractures", "SOFT_FIELD": "fractures", "CALIBRATION": calibration, "COVARIANCE": 1}
    grid = {"EXTENT": f"{site}block", "CELL_SIZE": 2, "TOP": 32, "BOTTOM": 0, "CELL_HEIGHT": 2, "Z_FIELD": "z"}
    run(user, "indicatorsimulate", ["OUTPUT"], **tests, **soft, **grid, COUNT=30, GEOMETRIC_MEAN=mean)
    run(user, "slicestack", ["OUTPUT"], INPUT=mean, ELEVATION=21)


@picture
def cores(user):
    user.open_example("cores")
    given = {"INPUT": user.layer("Sieve curves"), "POSITION_FIELD": "depth", "GROUP_FIELD": "hole"}
    path = str(user.folder / "cores.gpkg")
    given.update({"fractalprofile:Synthetic cores": path})
    run(user, "Sieve data to synthetic cores", ["grainsize:Samples with K"], **given)
    user.close_project()
    run(user, "profiletosection", ["OUTPUT"], INPUT=path, WIDTH=20, DATUM=5.12)
    user.iface.mapCanvas().zoomToFullExtent()


def make(*names):
    user = desktop.user()
    IMAGES.mkdir(exist_ok=True)
    for name in names:
        user.start_afresh()
        PICTURES[name](user)
        user.shoot(IMAGES / f"{name}.png")
    assert not user.errors, user.errors[0]


if __name__ == "__main__":
    code, printed = desktop.launch("pictures:make", sys.argv[1], *(sys.argv[2:] or PICTURES))
    print(printed)
    sys.exit(code)
