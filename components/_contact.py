"""The laws of play and contact, shared by rotational and translational parts."""

from __future__ import annotations

from acausal import Expr, clip, where


def beyond_play(deflection: Expr, play: Expr) -> Expr:
    """What is left of a deflection once half the play, on either side, is taken up."""
    half = play / 2
    return where(deflection > half, deflection - half, where(deflection < -half, deflection + half, 0))


def contact_damping(viscous: Expr, elastic: Expr) -> Expr:
    """Damping of at most the elastic force, so that a contact neither jumps at impact nor pulls."""
    return clip(viscous, -abs(elastic), abs(elastic))
