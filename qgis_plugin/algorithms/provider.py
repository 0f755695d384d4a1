"""The provider, and the list of its algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import about
from .design import DesignTreatment
from .fit import FitSite
from .from_layers import SettlementMap
from .init_site import InitSite
from .load_results import LoadResults
from .run_site import RunSite
from .uncertainty import UncertaintyBands

ALGORITHMS = (InitSite, RunSite, SettlementMap, DesignTreatment, FitSite, UncertaintyBands, LoadResults)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "consol"

    def name(self) -> str:
        return "Consol"

    def icon(self) -> QIcon:
        return QIcon(about.ICON)

    def versionInfo(self) -> str:
        return about.version()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
