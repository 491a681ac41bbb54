"""Running the command line in the test's own process."""

import sys
from unittest import mock

from click.testing import CliRunner

from systems.cli import main


def acausal(*arguments, status=0):
    """The outcome of a command that must end with this exit status."""
    with mock.patch.object(sys, "path", list(sys.path)):  # a user's folder is added to it
        outcome = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome
