"""Chain conveyors: runs, turns and slopes, the drive sprocket, the take-up, and a closed loop of them."""

from components.conveying.loop import ChainLoop, TakeUp
from components.conveying.sections import ChainRun, ChainSection, ChainSlope, ChainTurn, Sprocket

__all__ = ["ChainLoop", "ChainRun", "ChainSection", "ChainSlope", "ChainTurn", "Sprocket", "TakeUp"]
