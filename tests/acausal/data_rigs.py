"""What the tests of the readers share."""

from hypothesis import settings

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
