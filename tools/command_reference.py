"""The generated parts of docs/commands.md and docs/functions.md."""

import typer

from k3cat.cli.app import app
from k3cat.cli.commands import COMMANDS
from k3cat.cli.functions import lattice


def commands() -> str:
    root = app.make_context("k3cat", [], resilient_parsing=True, terminal_width=96)
    sections = []
    for name in dict.fromkeys(name.split()[0] for name in COMMANDS):
        context = app.commands[name].make_context(name, [], parent=root, resilient_parsing=True)
        sections.append(f"### {name}\n\n```text\n{context.get_help()}\n```\n")
    return "\n".join(sections)


def functions() -> str:
    lines = ["| `k3cat lattice ...` | in Python | gives |", "| --- | --- | --- |"]
    for name, command in lattice.commands.items():
        usage = " ".join([name, *command.collect_usage_pieces(typer.Context(command))[1:]])
        lines.append(f"| `{usage}` | `{name.replace('-', '_')}` | {command.help} |")
    return "\n".join(lines) + "\n"
