"""Studies of how a model's runs depend on its parameters: sweeps, sensitivities and fits."""
