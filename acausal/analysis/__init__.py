"""Results, steady states and linear systems."""
