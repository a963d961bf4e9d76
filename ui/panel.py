"""What the panels share: a dock with a status line, which lets go of everything when the project closes."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt

from . import controls
from .status import Status


class Panel(QgsDockWidget):
    AREA, SHARE = Qt.DockWidgetArea.RightDockWidgetArea, 0.3  # where it docks at first, and its share of the window

    def __init__(self, iface: Any, title: str, name: str) -> None:
        super().__init__(title, iface.mainWindow())
        self.setObjectName(name)
        self.iface, self.status = iface, Status()
        QgsProject.instance().cleared.connect(self.forget)

    def dock(self) -> None:
        # It scrolls where there is no room, or it would push the window off a small screen.
        window, scroll = self.iface.mainWindow(), controls.scrolled(self.widget())
        self.setWidget(scroll)
        self.iface.addTabifiedDockWidget(self.AREA, self, [], True)
        if Qt.DockWidgetArea.BottomDockWidgetArea == self.AREA:
            window.resizeDocks([self], [min(round(self.SHARE * window.height()), 520)], Qt.Orientation.Vertical)
        else:
            window.resizeDocks([self], [min(round(self.SHARE * window.width()), 620)], Qt.Orientation.Horizontal)

    def present(self) -> None:
        """Show it, with the layers that it most likely wants."""
        self.setUserVisible(True)

    def forget(self) -> None:
        """The project has closed."""
        self.status.abandon()
        self.status.say()

    def shut(self) -> None:
        """The plugin is being unloaded."""
        QgsProject.instance().cleared.disconnect(self.forget)
        self.forget()
