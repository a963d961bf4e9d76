"""Qt's translation of what the toolbox and the panels show. `scripts/translate` keeps the files in `i18n` current."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from . import about

CONTEXT = "Aquifield"


def tr(text: str) -> str:
    return QCoreApplication.translate(CONTEXT, text)


def install() -> QTranslator | None:
    """Translate into the language of QGIS, if there is a file for it. Remove the result when unloading."""
    translator, language = QTranslator(), QgsApplication.locale()[:2]
    if not translator.load(str(about.ROOT / "i18n" / f"aquifield_{language}.qm")):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
