"""Components, connectors, variables, equations and units."""
