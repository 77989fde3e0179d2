"""The main job and the start-up, in turns with the program that $K3CAT_RELEASE names."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from commands import K3CAT
from targets import report

COLLECTION, TURNS = "perfect-forms-dim8", 15
PARSE = """
import typer
def main(number: int): ...
typer.run(main)
"""


def timed(*command: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True)
    return time.perf_counter() - start, done.stdout


def main() -> None:
    programs = {"release": os.environ["K3CAT_RELEASE"], "now": K3CAT}
    times, digests = defaultdict(list), set()
    for turn in range(TURNS):
        for name in sorted(programs, reverse=turn % 2 == 1):
            with tempfile.TemporaryDirectory() as folder:
                program, db = programs[name], ["--db", Path(folder, "catalog.db")]
                times[name, "fill"].append(timed(program, "fill", COLLECTION, "--jobs", 2, *db)[0])
                digests.add(timed(program, "digest", COLLECTION, *db)[1])
                label = timed(program, "show", "E8", "--columns", "det", *db)[1].split()[1]
                times[name, "show"].append(timed(program, "show", label, *db)[0])
                times[name, "help"].append(timed(program, "--help")[0])
        bare = timed(sys.executable, "-c", "import click")[0]
        times["now", "typer"].append(timed(sys.executable, "-c", PARSE, 1)[0] - bare)
    if len(digests) != 1:
        sys.exit("the digests differ")
    median = {key: statistics.median(values) for key, values in times.items()}
    report("Typer's start-up beyond Click's", typer := median["now", "typer"], "s")
    for word, pick in (("median", statistics.median), ("fastest", min)):
        report(
            f"the {word} dimension-8 fill, in the release",
            old := pick(times["release", "fill"]),
            "s",
        )
        report(f"the {word} dimension-8 fill", pick(times["now", "fill"]), "s", old + typer)
    for key, what, target in (("help", "`k3cat --help`", 0.3), ("show", "`show` of a label", 0.5)):
        report(f"{what}, in the release", median["release", key], "s")
        report(what, median["now", key], "s", target)


if __name__ == "__main__":
    main()
