"""The `k3cat` program: its commands, and how errors become exit statuses."""

import gc
import io
import os
import sys

import click

from k3cat._version import __version__
from k3cat.cli import functions, genera, k3, surfaces, voronoi
from k3cat.cli.general import browsing, collections, tables
from k3cat.cli.k3 import fibrations
from k3cat.cli.lattices import files, show
from k3cat.cli.options import BAD_INPUT, FAILED, INTERRUPTED, STOPPED
from k3cat.cli.output import note
from k3cat.errors import InputError, K3catError, OverBudget


@click.group(
    commands=[
        collections.fill,
        show.show,
        collections.status,
        files.add,
        files.export,
        functions.isometric,
        functions.lattice,
        *voronoi.COMMANDS,
        *genera.COMMANDS,
        k3.k3,
        *fibrations.COMMANDS,
        *surfaces.COMMANDS,
        *tables.COMMANDS,
        browsing.sql,
        browsing.serve,
        browsing.publish,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="k3cat %(version)s")
def app() -> None:
    """An exact catalogue of lattices, genera and surfaces in one SQLite file.

    Start with: k3cat fill perfect-forms-dim8
    """


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        status = app.main(arguments or ["--help"], prog_name="k3cat", standalone_mode=False) or 0
        sys.stdout.flush()
    except K3catError as error:
        note(str(error))
        if isinstance(error, InputError):
            return BAD_INPUT
        return STOPPED if isinstance(error, OverBudget) else FAILED
    except click.exceptions.NoArgsIsHelpError as error:
        print(error.format_message())
        return BAD_INPUT
    except click.ClickException as error:
        note(" ".join(error.format_message().split()))
        return BAD_INPUT
    except (KeyboardInterrupt, click.Abort):
        note("interrupted; the work so far is saved")
        return INTERRUPTED
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            note(str(error))
        # Or Python would try the failed output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    return int(status)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cost the rest of the answer.
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # matrices are many lists, and no cycles
    sys.exit(run(sys.argv[1:]))
