"""The component library, with one module or package for each physical domain.

For energy balances, a part that stores energy has a variable `energy`, one that dissipates has
`loss_power`, and a source or load has `source_power`, which is positive when it feeds the model.
"""
