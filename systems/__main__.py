"""`python -m systems` is the command `acausal`."""

from systems.cli import main

main(prog_name="acausal")
