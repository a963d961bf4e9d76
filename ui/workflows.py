"""The shipped models, opened in the modeler as copies."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm


def shipped() -> list[QgsProcessingModelAlgorithm]:
    algorithms = QgsApplication.processingRegistry().providerById("aquifield").algorithms()
    return [each for each in algorithms if isinstance(each, QgsProcessingModelAlgorithm)]


def edit_copy(name: str) -> Any:
    """The copy has no file, so Save asks for one and the shipped model stays as it is."""
    from processing.modeler.ModelerDialog import ModelerDialog

    copy = QgsProcessingModelAlgorithm()
    copy.loadVariant(next(each for each in shipped() if each.name() == name).toVariant())
    dialog = ModelerDialog.create(copy)
    dialog.update_model.connect(_refresh_models)
    dialog.show()
    return dialog


def _refresh_models() -> None:
    QgsApplication.processingRegistry().providerById("model").refreshAlgorithms()
