"""Design calculations: from data sheets to the parameters of machines, and their steady-state curves."""

from components.design.catalogue import CatalogueConversion, from_catalogue
from components.design.circuits import InductionCircuit, SynchronousCircuit
from components.design.curves import InductionCurves
from components.design.data_sheet import DataSheetConversion, from_data_sheet
from components.design.nameplate import NameplateFit, from_nameplate

__all__ = [
    "CatalogueConversion",
    "DataSheetConversion",
    "InductionCircuit",
    "InductionCurves",
    "NameplateFit",
    "SynchronousCircuit",
    "from_catalogue",
    "from_data_sheet",
    "from_nameplate",
]
