"""Linear analysis: loops, margins, modes, step responses, root loci, and pictures of them.

The functions take the `control.StateSpace` that `Model.linearize` returns, continuous or discrete, and
never form its polynomials. Frequencies are in rad/s.
"""

from acausal.analysis.validity import LinearizationWarning
from acausal.linear.frequency import Margins, frequency_response, margins
from acausal.linear.loci import Locus, parameter_locus, root_locus
from acausal.linear.loops import Loop, open_loop
from acausal.linear.modal import Mode, Modes, modes, steady_gain, zeros
from acausal.linear.plots import plot_bode, plot_nyquist, plot_poles, plot_step
from acausal.linear.step import StepFigures, step_figures, step_response

__all__ = [
    "LinearizationWarning", "Locus", "Loop", "Margins", "Mode", "Modes", "StepFigures", "frequency_response", "margins",
    "modes", "open_loop", "parameter_locus", "plot_bode", "plot_nyquist", "plot_poles", "plot_step", "root_locus",
    "steady_gain", "step_figures", "step_response", "zeros",
]  # fmt: skip
