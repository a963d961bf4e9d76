"""A map tool that draws one line."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

Points = list[QgsPointXY]


class LineTool(QgsMapTool):
    """Clicks add points. A right click, a double click or Enter ends the line, Backspace undoes, and Esc gives up.

    `route` turns the clicked points into those of the line. The earlier tool then comes back.
    """

    drawn = pyqtSignal(QgsGeometry)

    def __init__(self, canvas: QgsMapCanvas, route: Callable[[Points], Points] = list) -> None:
        super().__init__(canvas)
        self._route, self._before, self._band = route, None, None
        self._points: Points = []
        self.setCursor(Qt.CursorShape.CrossCursor)

    def start(self) -> None:
        if self.canvas().mapTool() is not self:
            self._before = self.canvas().mapTool()
            self.canvas().setMapTool(self)
        self.canvas().setFocus()

    def stop(self) -> None:
        if self.canvas().mapTool() is self:
            self.canvas().unsetMapTool(self)
            if self._before is not None:
                self.canvas().setMapTool(self._before)

    def deactivate(self) -> None:
        self._points = []
        self._show([])
        super().deactivate()

    def canvasMoveEvent(self, event: Any) -> None:
        if self._points:
            self._show([*self._points, event.snapPoint()])

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._points.append(event.snapPoint())
            self._show(self._points)
        elif event.button() == Qt.MouseButton.RightButton:
            self._finish()

    def canvasDoubleClickEvent(self, _: Any) -> None:
        self._finish()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif event.key() == Qt.Key.Key_Escape:
            self.stop()
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._points = self._points[:-1]
            self._show(self._points)
            event.ignore()  # or QGIS deletes the selected features

    def _finish(self) -> None:
        line = QgsGeometry.fromPolylineXY(self._route(self._points)) if len(self._points) > 1 else QgsGeometry()
        self.stop()
        if line.length() > 0:
            self.drawn.emit(line)

    def _show(self, points: Points) -> None:
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
            self._band = None
        if points:
            band = QgsRubberBand(self.canvas(), QgsWkbTypes.LineGeometry)
            band.setColor(QColor("#d9622b"))
            band.setWidth(3)
            for point in self._route(points):
                band.addPoint(point)
            self._band = band
