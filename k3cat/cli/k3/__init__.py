"""The `k3` group of commands."""

import click

from k3cat.cli.k3 import automorphisms, fibrations


@click.group(commands=[*automorphisms.K3_COMMANDS, *fibrations.K3_COMMANDS])
def k3() -> None:
    """K3 surfaces from their lattices."""
