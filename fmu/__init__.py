"""FMUs out and in."""
