"""The real QGIS desktop on a virtual screen of a laptop's size, with a new profile and the plugin from its zip.

`launch` starts it and calls a function there. That function acts through `User`, with clicks and keys.
"""

import importlib
import os
import subprocess
import sys
import time
import traceback
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCREEN = (1366, 768)
# The news feed, the version check and a missing font would ask the internet.
_SETTINGS = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
[plugin-manager]
automatically-check-for-updates=false
"""
_START = "import desktop; from qgis.PyQt.QtCore import QTimer; QTimer.singleShot(0, desktop.enter)"


def launch(entry, folder, *arguments, language="en", paths=(), timeout=900):
    """Call `entry`, given as "module:function", with the arguments. Gives its exit code and all that it printed."""
    folder = Path(folder)
    settings = folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(f"{_SETTINGS}[locale]\noverrideFlag=true\nuserLocale={language}\n")
    (folder / "start.py").write_text(_START)
    subprocess.run([sys.executable, HERE / "package", folder], check=True, stdout=subprocess.DEVNULL)
    plugins = os.environ["QGIS_PLUGINPATH"]
    inherited = [each for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each and each != plugins]
    variables = {
        **{name: value for name, value in os.environ.items() if name != "QGIS_PLUGINPATH"},
        "QGIS_CUSTOM_CONFIG_PATH": str(folder),
        "QT_QPA_PLATFORM": "xcb",  # the desktop of 3.22 crashes off screen
        "PYTHONPATH": os.pathsep.join(map(str, [HERE, *paths, *inherited])),
        "DESKTOP_CALL": "\n".join(map(str, [entry, *arguments])),
    }
    program = Path(os.environ["QGIS_PROCESS"])
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-dpi 96 -screen 0 {}x{}x24".format(*SCREEN),
        "timeout",
        "-s",
        "KILL",
        str(timeout),
    ]
    command += [program.with_name(program.name.replace("qgis_process", "qgis")), "--nologo", "--noversioncheck"]
    command += ["--profiles-path", folder, "--code", folder / "start.py"]
    done = subprocess.run(command, env=variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    return done.returncode, done.stdout


def enter():
    import faulthandler

    faulthandler.enable(sys.__stderr__)
    entry, *arguments = os.environ["DESKTOP_CALL"].split("\n")
    module, function = entry.split(":")
    try:
        code = int(getattr(importlib.import_module(module), function)(*arguments) or 0)
    except BaseException:
        traceback.print_exc()
        code = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


@cache
def user():
    return User()


class User:
    """`errors` collects the tracebacks that QGIS would show, and `clicks` counts."""

    def __init__(self):
        from qgis import core, utils
        from qgis.PyQt import QtCore, QtGui, QtTest, QtWidgets

        self.core, self.utils, self.QtCore, self.QtGui, self.QtWidgets = core, utils, QtCore, QtGui, QtWidgets
        self.Qt, self._test = QtCore.Qt, QtTest.QTest
        self.iface, self.window, self.project = utils.iface, utils.iface.mainWindow(), core.QgsProject.instance()
        self.folder, self.errors, self.clicks = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"]), [], 0
        sys.excepthook = lambda *error: self.errors.append("".join(traceback.format_exception(*error)))
        # Idle threads end at once, and not after 30 s, so that a short test sees what their end does.
        tasks = core.QgsApplication.taskManager()
        (tasks.threadPool() if hasattr(tasks, "threadPool") else QtCore.QThreadPool.globalInstance()).setExpiryTimeout(
            50
        )
        self.window.setGeometry(0, 0, SCREEN[0], SCREEN[1] - 40)  # less a task bar
        self.window.findChild(QtWidgets.QDockWidget, "Browser").hide()
        self.install()

    def install(self):
        import pyplugin_installer

        (archive,) = self.folder.glob("aquifield-*.zip")
        pyplugin_installer.instance().installFromZipFile(str(archive))
        self.iface.messageBar().clearWidgets()
        self.pause()

    def start_afresh(self):
        """Load the plugin again, so that no panel is open."""
        self.utils.reloadPlugin("aquifield")
        self.pause()

    @property
    def menu(self):
        return self.utils.plugins["aquifield"].menu

    def pause(self, seconds=0.1):
        """In an event loop, which unlike QTest's wait lets Python's other threads run."""
        loop = self.QtCore.QEventLoop()
        self.QtCore.QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec_()
        # The outermost loop, to which this never returns, would do so.
        self.QtCore.QCoreApplication.sendPostedEvents(None, self.QtCore.QEvent.Type.DeferredDelete)

    def wait(self, condition, seconds=90):
        end = time.monotonic() + seconds
        while not (result := condition()):
            assert not self.errors, self.errors[0]
            assert time.monotonic() < end, "waited in vain"
            self.pause(0.002)
        return result

    def settle(self):
        """Until no task runs and no map is being drawn."""
        from qgis.gui import QgsMapCanvas

        for _ in range(2):
            self.pause(0.2)
            self.wait(lambda: not self.core.QgsApplication.taskManager().countActiveTasks())
            self.wait(lambda: not any(each.isDrawing() for each in self.window.findChildren(QgsMapCanvas)))

    def click(self, widget, at=None, button="Left"):
        assert widget.isVisible() and widget.isEnabled(), "it cannot be clicked"
        self.clicks += 1
        place = widget.rect().center() if at is None else self.QtCore.QPoint(round(at[0]), round(at[1]))
        self._test.mouseClick(widget, getattr(self.Qt.MouseButton, f"{button}Button"), pos=place)

    def click_map(self, canvas, x, y, button="Left"):
        pixel = canvas.getCoordinateTransform().transform(x, y)
        self.click(canvas.viewport(), (pixel.x(), pixel.y()), button)

    def click_tab(self, tabs, place):
        middle = tabs.tabBar().tabRect(place).center()
        self.click(tabs.tabBar(), (middle.x(), middle.y()))

    def press(self, widget, *keys):
        for key in keys:
            self._test.keyClick(widget, getattr(self.Qt.Key, f"Key_{key}"))

    def type(self, widget, text):
        """In place of what it holds."""
        self._test.keyClick(widget, self.Qt.Key.Key_A, self.Qt.KeyboardModifier.ControlModifier)
        self.press(widget, "Backspace")
        self._test.keyClicks(widget, text)

    def choose(self, box, text):
        """The first entry of a list that starts with the text, by the keyboard."""
        box.showPopup()
        place = box.findText(text, self.Qt.MatchFlag.MatchStartsWith) if text else 0
        assert place >= 0, f"{text} is not offered"
        self.press(box.view(), "Home", *["Down"] * place, "Return")
        box.hidePopup()
        assert box.currentIndex() == place

    def tool(self, name):
        """Click a button of the plugin's toolbar. Gives the panel of that name."""
        toolbar = self.menu.toolbar
        self.click(toolbar.widgetForAction(next(a for a in toolbar.actions() if a.objectName() == f"aquifield_{name}")))
        self.wait(lambda: name in self.menu.panels or name not in ("variogram", "section", "hydrograph"))
        self.pause()
        return self.menu.panels.get(name)

    def trace(self, panel, points):
        """A boundary in the section panel, through points of distance and elevation. Gives the form that opens."""
        from qgis.gui import QgsAttributeDialog

        self.click(panel.flow.draw)
        self.settle()
        for x, z in points:
            self.click_map(panel.view.canvas, x, z * panel.view.exaggeration)
        self.press(panel.view.canvas, "Return")
        return self.wait(lambda: [each for each in panel.findChildren(QgsAttributeDialog) if each.isVisible()])[0]

    def draw_boundary(self, panel, points, kind, value):
        form, widgets = self.trace(panel, points), self.QtWidgets
        self.choose(form.findChild(widgets.QComboBox, "type"), kind)
        self.type(form.findChild(widgets.QLineEdit, "value"), value)
        self.click(form.findChild(widgets.QDialogButtonBox).button(widgets.QDialogButtonBox.StandardButton.Ok))
        self.settle()

    def close_project(self):
        """Without saving."""
        for layer in self.project.mapLayers().values():
            if layer.isModified():
                layer.rollBack()
        self.project.clear()
        self.iface.newProject(False)
        self.pause()

    def open_example(self, name):
        from aquifield.ui import examples

        self.close_project()
        entries = (
            next(a for a in self.menu.toolbar.actions() if a.objectName() == "aquifield_examples").menu().actions()
        )
        next(action for action in entries if action.text() == examples.titles()[name]).trigger()
        self.wait(lambda: self.project.baseName() and Path(self.project.fileName()).stem == name)
        self.settle()

    def layer(self, start):
        """The highest whose name starts so."""
        found = [node.layer() for node in self.project.layerTreeRoot().findLayers()]
        return next((layer for layer in found if layer.name().startswith(start)), None)

    def alarms(self):
        """What the message bar shows in red."""
        return [item.text() for item in self.iface.messageBar().items() if item.level() == self.core.Qgis.Critical]

    def shoot(self, path, widget=None):
        self.settle()
        self.errors += self.alarms()
        self.iface.messageBar().clearWidgets()
        self.pause(0.3)
        (widget or self.window).grab().save(str(path))
