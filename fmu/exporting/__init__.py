"""Writing a model as an FMU."""
