"""The provider. It finds its algorithms in the group folders, and its workflows in `models`."""

from __future__ import annotations

import importlib
import pkgutil
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import about
from .algorithm import Algorithm
from .workflow import Workflow

MODELS = Path(__file__).parent / "models"
_NOT_GROUPS = ("layers", "reports", "styles")


def algorithm_classes() -> list[type[Algorithm]]:
    found = []
    for group in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if not group.ispkg or group.name in _NOT_GROUPS:
            continue
        package = importlib.import_module(f".{group.name}", __package__)
        for file in pkgutil.iter_modules(package.__path__):
            members = vars(importlib.import_module(f".{file.name}", package.__name__)).values()
            found += [each for each in members if isinstance(each, type) and vars(each).get("ID") == file.name]
    return found


class AquifieldProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "aquifield"

    def name(self) -> str:
        return "Aquifield"

    def icon(self) -> QIcon:
        return about.icon()

    def versionInfo(self) -> str:
        return about.version()

    def loadAlgorithms(self) -> None:
        for algorithm in algorithm_classes():
            self.addAlgorithm(algorithm())
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            self._add_workflows()

    def register(self) -> None:
        """The workflows come last, because they find their steps through the registry."""
        if QgsApplication.processingRegistry().addProvider(self):
            self._add_workflows()
            self.algorithmsLoaded.emit()

    def _add_workflows(self) -> None:
        for path in sorted(MODELS.glob("*.model3")):
            self.addAlgorithm(Workflow(path))
