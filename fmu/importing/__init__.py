"""Other tools' FMUs as parts of a model, and co-simulation."""
