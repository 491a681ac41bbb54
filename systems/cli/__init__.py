"""The command line. Each command has a module of its own, and imports what is slow only when it runs."""

from __future__ import annotations

from typing import Any

import click

import acausal
from systems.cli.check import check
from systems.cli.cosim import cosim
from systems.cli.export import export
from systems.cli.fit import fit
from systems.cli.linearize import linearize
from systems.cli.output import plain_warnings
from systems.cli.run import list_systems, run
from systems.cli.sweep import sweep


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            with plain_warnings():
                return super().invoke(context)
        except acausal.AcausalError as error:
            if context.params["traceback"]:
                raise
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(acausal.__version__, prog_name="acausal")
@click.option("--traceback", is_flag=True, help="Show where in the code an error arose.")
def main(traceback: bool) -> None:
    """Simulate, linearise and export electric drives.

    NAME is one of the systems of `acausal list`, or a model of your own as file.py:Name.
    """


for _command in (list_systems, run, sweep, fit, linearize, export, cosim, check):
    main.add_command(_command)
