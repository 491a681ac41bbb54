"""Design calculations: from data sheets to the parameters of machines."""

from components.design.circuits import InductionCircuit

__all__ = ["InductionCircuit"]
