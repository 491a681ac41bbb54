"""Adding to a solved model the equations of its derivatives by parameters."""
