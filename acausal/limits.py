"""The sizes beyond which a model or a run is refused. docs/limits.md states them."""

DEEPEST_NESTING = 100
MOST_VARIABLES = 2_000_000  # scalars, parameters included; there are no more equations than these
MOST_RESULT_BYTES = 4 << 30
MOST_EVENTS = 1_000_000_000
