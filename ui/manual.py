"""The manual, read from the plugin's own Markdown pages."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtWidgets import QTextBrowser, QToolBar, QVBoxLayout, QWidget

from ..processing_provider import about
from ..processing_provider.translation import tr


class Manual(QWidget):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("Aquifield manual"))
        self.resize(860, 680)
        self.browser = QTextBrowser()
        self.browser.setOpenExternalLinks(True)
        self.browser.document().setDocumentMargin(16)
        self.browser.setSource(QUrl.fromLocalFile(str(about.ROOT / "README.md")))
        tools = QToolBar()
        tools.addAction(tr("Back"), self.browser.backward)
        tools.addAction(tr("Contents"), self.browser.home)
        layout = QVBoxLayout(self)
        layout.addWidget(tools)
        layout.addWidget(self.browser)
