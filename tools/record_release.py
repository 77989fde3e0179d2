"""Record what a release shows its users, for the tests in tests/released to hold later code to.

Install the release in an environment of its own, not as editable, and run with that Python:

    python tools/record_release.py COMMIT

It writes the new folder tests/released/COMMIT:

    python.json     public names, signatures, fields and bases
    flags.json      the flags and subcommands of each command
    calls.json      the exit status and JSON types of each of CALLS
    finished.db.gz  the catalogue that those calls leave
    routes.json     the site's answers for that catalogue
    schema.json     the tables, views and indexes of a new catalogue
    digests.json    the digest of each of FILLS
    unfinished/     a catalogue for each of JOBS, stopped half way
    jobs.json       how to resume each, and the result of a run that was never stopped
    inputs.json     the files that the commands read

A record holds its own command lines, so the lists below can change without harm to older ones.
Before recording, give each new command a call and each new kind of job an entry.
"""

import gzip
import json
import os
import shlex
import sqlite3
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from datasette.utils import tilde_encode

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT))  # last, so that k3cat is the installed release and not the checkout

import k3cat  # noqa: E402
from tests.released import observing  # noqa: E402
from tests.serving import served  # noqa: E402

DB = "catalog.db"
RANK3 = "[0,1,0;1,-2,0;0,0,-24]"
X = f"--ns {RANK3} --ample 30,10,-1"
INPUTS = {
    "mine.csv": 'name,gram\nfirst,"[[2,1],[1,4]]"\nsecond,"[[4,2],[2,4]]"\nthird,"[[3]]"\n',
    "rootless.toml": """description = "Some lattices with no vector of norm 1 or 2."
expressions = ["A2(2)", "D4", "D4(3)"]
genus = "A2+<18>"
collections = ["perfect-forms-dim5"]
where = "minimum > 2"
columns = ["minimum", "kissing_number", "aut_order"]
""",
}

# In one catalogue, in this order. RUN stands for the label of the run of `k3 aut` for X.
CALLS = [
    "fill perfect-forms-dim4 --jobs 1",
    "fill rootless.toml --jobs 1",
    "fill perfect-forms-dim7 --limit 2 --columns minimum --jobs 1",
    "fill k3-elliptic-rank3 --limit 1 --jobs 1",
    "fill classical-surfaces --limit 1 --jobs 1",
    "fill even-unimodular-8 --jobs 1",
    "show A2 --provenance",
    "show A2(3)",
    "show U+<-4>",
    "show E8 --columns det,aut_order",
    "status",
    "status perfect-forms-dim4",
    "add mine.csv --collection mine --jobs 1",
    "export perfect-forms-dim4 --columns aut_order",
    "isometric D3 A3",
    "isometric A2 Z^2",
    "voronoi 4 --jobs 1",
    "voronoi D4 --jobs 1",
    "voronoi 5 --max-rays 15 --jobs 1",
    "genus A2+<18> --jobs 1",
    "genus U+<-4> --jobs 1",
    "genus Z^9 --limit 1 --jobs 1",
    "genera --signature 3,0 --det 12",
    "embed A2 --into E8 --jobs 1",
    "embed <3> --into E8 --jobs 1",
    f"k3 aut {X} --unimodular-rank 10 --jobs 1",
    "k3 aut --ns U+<-2> --jobs 1",
    "k3 aut --ns U+<-22> --unimodular-rank 10 --limit 1 --jobs 1",
    "k3 verify RUN --jobs 1",
    "k3 word RUN [1,0,0;0,1,0;0,0,-1]",
    "k3 word RUN [1,1,0;0,-1,0;0,0,1]",
    "k3 generators RUN",
    f"k3 class {X} --vector 3,2,0",
    f"k3 class {X} --vector 1,0,0",
    f"k3 separating-roots {X} --vector 3,2,0",
    f"k3 isometry {X} --matrix [1,0,0;0,1,0;0,0,-1]",
    f"k3 curves {X} --polarization 2,1,0 --degree 12",
    f"k3 nef {X} --polarization 2,1,0 --square 0 --degree 12",
    f"k3 double-plane {X} --polarization 2,1,0",
    "k3 double-plane --ns [2,0;0,-2] --polarization 1,0",
    f"k3 fibration {X} --fibre 1,0,0",
    "k3 fibration --ns U+<-2> --fibre 1,0,0",
    f"k3 frames {X} --fibres --jobs 1",
    "vinberg U+<-4> --all-reflections",
    "vinberg II(1,9) --max-roots 9",
    "leech-roots --bound 0",
    "surface 'x^2 + y^2 + z^2 = 1'",
    "plot domain RUN -o domain.svg",
    "plot tessellation RUN --depth 1 -o tiles.png",
    "plot chambers RUN -o chambers.svg",
    "plot coxeter U+<-4> --all-reflections -o coxeter.svg",
    "plot dynkin D4 -o dynkin.pdf",
    "plot polygon A2+<7> -o polygon.svg",
    "plot surface 'x^2 + y^2 + z^2 = 1' -o sphere.png",
    "table",
    "table elliptic-22-walls --jobs 1",
    "table --sql 'SELECT name, rank, aut_order FROM perfect_forms WHERE rank = 4' --no-fill",
    "table --sql 'SELECT name, kissing_number FROM lattices' --no-fill",
    "digest perfect-forms-dim4 --by-column",
    "digest perfect-forms-dim7",
    "verify perfect-forms-dim4 --jobs 1",
    "sql 'SELECT label, rank, det, aut_order, gram, det(gram) AS d FROM lattices LIMIT 1'",
    "publish public",
    "lattice automorphism-group A2",
    "lattice canonical-filtration A2+<7>",
    "lattice class-minima A2 2",
    "lattice close-vectors A2 1/3,2/3 1",
    "lattice code-automorphisms [1,1,0;0,1,1] 2",
    "lattice decomposition A2+A1",
    "lattice direct-sum A2 A1 A1",
    "lattice discriminant-action A2",
    "lattice discriminant-automorphisms A2",
    "lattice discriminant-form A2",
    "lattice discriminant-group A2",
    "lattice discriminant-isomorphism A2 E6 --negate",
    "lattice dual A2",
    "lattice enlargement Z^4 [1,1,1,1] 2",
    "lattice even-sublattice Z^3",
    "lattice exchange [2,1;1,4] 1 2",
    "lattice exterior-power A3 2",
    "lattice genus A2",
    "lattice genus-classes A2",
    "lattice genus-representative A2",
    "lattice glue A2 E6",
    "lattice gram-matrix A2",
    "lattice inhomogeneous-solutions A2 1,0 -2",
    "lattice is-even A2",
    "lattice lattice-with-discriminant-form A2 3,1",
    "lattice least-sublattice D4 2",
    "lattice level A2",
    "lattice lll [2,3;3,6]",
    "lattice mass A2",
    "lattice orbit A2 1,0",
    "lattice orbits A2 2",
    "lattice orthogonal-complement A3 [1,0,0]",
    "lattice overlattices D4",
    "lattice quotient A3 [1,0,0]",
    "lattice quotient-group A3 [2,0,0]",
    "lattice rescale A2 -2",
    "lattice root-sublattice A2+<7>",
    "lattice root-system A2",
    "lattice saturation A3 [2,0,0]",
    "lattice short-vectors A2 2",
    "lattice shortest-representatives A2 2",
    "lattice signature U",
    "lattice sublattice A3 [2,0,0]",
    "lattice summary A2",
    "lattice tensor-product A2 A2",
    "lattice theta-series A2 6",
    "lattice vectors-of-norm A2 6",
    # Bad input.
    "no-such-command",
    "show A2 --no-such-flag",
    "show",
    "show [1,2;3,4]",
    "fill no-such-collection",
    "fill perfect-forms-dim4 --limit many",
    "genera --det 12",
    "k3 aut --ns A2",
    "plot domain RUN -o domain.svg --model flat",
    "sql 'DELETE FROM lattices'",
]
CALLS_WITHOUT_JSON = [
    "--version",
    "",
    "k3",
    "show A2",
    "export A2 D4 --format gp -o lattices.gp",
    "serve --db absent.db",
]
# A whole build takes minutes, and none ends within this limit.
BUILD = "build --time-limit 0.001 --jobs 1 --db built.db --json"

FILLS = {
    "perfect-forms-dim5": "",
    "even-unimodular-16": "",
    "genera-rank2-det12": "",
    "k3-elliptic-rank3": "--limit 3",
    "classical-surfaces": "--limit 3",
}

ADDRESSES = [
    "/",
    "/.json",
    "/-/k3cat/site.css",
    "/-/k3cat/site.js",
    "/catalog",
    "/catalog/-/home",
    "/catalog/-/find?q=A2",
    "/catalog/-/find?q=A11",
    "/catalog/-/find?q=[1,2;3,4]",
    "/catalog/-/compute",
    "/catalog/-/job/none",
    "/catalog/-/columns/lattices",
    "/catalog/-/columns/genera",
    "/catalog/-/columns/surfaces",
    "/catalog?sql=select+1",
    "/catalog.json?sql=select+1+as+one",
    "/catalog.csv?sql=select+1+as+one",
    "/catalog.json?sql=select+nothing",
    "/catalog/lattices.json?aut_order__gte=10^2&_sort_desc=aut_order&_col=aut_order&_shape=array",
    "/catalog/lattices.json?name=A2&_col=gram&_json=gram&_shape=array",
    "/catalog/lattices.json?aut_order__gte=many",
    "/catalog/lattices/none",
    "/catalog/lattices/none.json",
    "/catalog/none",
]
# Addresses with the label of a row, and the query that finds it.
LABELLED_ADDRESSES = {
    "SELECT label FROM lattices WHERE name = 'A2'": [
        "/catalog/-/picture/lattices/{}/dynkin.svg",
        "/catalog/-/picture/lattices/{}/polygon.svg",
        "/catalog/-/picture/lattices/{}/none.svg",
        *(
            f"/catalog/-/download/lattices/{{}}/k3cat.{suffix}"
            for suffix in ("gp", "magma", "g", "sage", "jl", "py")
        ),
    ],
    "SELECT label FROM k3_runs WHERE is_complete AND chambers > 1 ORDER BY chambers": [
        "/catalog/-/picture/k3_runs/{}/domain.svg",
        "/catalog/-/picture/k3_runs/{}/chambers.svg",
    ],
    "SELECT label FROM vinberg_runs WHERE is_complete": [
        "/catalog/-/picture/vinberg_runs/{}/coxeter.svg"
    ],
}


class Interrupt(k3cat.Progress):
    """Ctrl-C once a stage has done so much, which unlike a time limit is the same in every run."""

    def __init__(self, stage, done):
        self._stage, self._done, self._is_armed = stage, done, False

    def start(self, stage, done, total):
        self._is_armed = stage.startswith(self._stage)

    def update(self, done):
        if self._is_armed and done >= self._done:
            raise KeyboardInterrupt


@dataclass
class Job:
    command: str  # runs the job to its end
    stop: str | Callable  # flags that stop it half way, or a function of the catalogue that does
    queries: list[str]  # for what no choice of basis or order affects
    before: str | None = None  # a command that the job rests on


def surface(catalog):
    return catalog.k3_surface(RANK3, ample=[30, 10, -1])


def members(collection):
    return [
        f"SELECT is_complete, ground FROM collections WHERE name = '{collection}'",
        f"""SELECT label, minimum, kissing_number FROM collection_members
            JOIN lattices USING (label) WHERE collection = '{collection}' ORDER BY 1""",
    ]


CONES = [
    "SELECT form, rays, is_closed, orbits, facets FROM voronoi_cones ORDER BY 1",
    "SELECT form, neighbour, count(*), sum(size) FROM voronoi_facets GROUP BY 1, 2 ORDER BY 1, 2",
]
GENERA = [
    "SELECT genus, label, aut_order FROM genus_classes ORDER BY 1, 2",
]
EMBEDDINGS = [
    "SELECT label, count, is_complete FROM embedding_problems",
    "SELECT complement, glue_group FROM embeddings ORDER BY 1, 2",
]
RUNS = [
    """SELECT label, is_complete, chambers, generators, curve_orbits, covolume_over_pi
       FROM k3_runs ORDER BY 1""",
    "SELECT count(*), sum(walls), sum(wall_orbits) FROM k3_chambers",
    "SELECT (SELECT count(*) FROM k3_generators), (SELECT count(*) FROM k3_wall_orbits)",
]
FRAMES = [
    "SELECT is_complete, frames, mass, mass_found FROM k3_frame_genera",
    """SELECT lattice, root_type, mordell_weil_rank, torsion, fibre IS NOT NULL
       FROM k3_frames ORDER BY 1""",
]
SURFACES = ["SELECT label, rational, parametrization IS NOT NULL FROM surfaces ORDER BY 1"]
JOBS = {
    "voronoi-walk": Job(
        "fill perfect-forms-dim7 --jobs 1", "--limit 9", members("perfect-forms-dim7")
    ),
    "named-list": Job(
        "fill root-lattices --columns minimum,kissing_number --jobs 1",
        "--limit 20",
        members("root-lattices"),
    ),
    "cells": Job(
        "fill mine --jobs 1",
        lambda c: c.fill("mine", jobs=1, progress=Interrupt("Computing columns", 1)),
        members("mine"),
        before="add mine.csv --collection mine --jobs 1",
    ),
    "declared": Job("fill rootless.toml --jobs 1", "--limit 2", members("rootless")),
    "voronoi-graph": Job("voronoi 5 --jobs 1", "--max-rays 15", CONES),
    "voronoi-cone": Job(
        "voronoi E7 --jobs 1",
        lambda c: c.voronoi_cone("E7", jobs=1, progress=Interrupt("Closing orbits", 20)),
        CONES,
    ),
    "genus": Job("genus Z^14 --jobs 1", "--limit 2", GENERA),
    "genus-collection": Job(
        "fill genera-rank3-det8 --jobs 1", "--limit 7", members("genera-rank3-det8")
    ),
    "embeddings": Job("embed U+<-4> --into II(1,17) --jobs 1", "--limit 1", EMBEDDINGS),
    "borcherds": Job(
        f"k3 aut --ns {RANK3} --ample 3,1,0 --unimodular-rank 10 --jobs 1", "--limit 10", RUNS
    ),
    "k3-collection": Job(
        "fill k3-elliptic-rank3 --jobs 1",
        lambda c: c.fill("k3-elliptic-rank3", jobs=1, progress=Interrupt("", 8)),
        RUNS,
    ),
    "curves": Job(
        f"k3 curves {X} --degree 200",
        lambda c: c.k3_curves(surface(c), 200, progress=Interrupt("Degrees", 60)),
        [
            "SELECT label, curves_up_to FROM k3_polarizations",
            "SELECT degree, curve FROM k3_curves ORDER BY 1, 2",
        ],
    ),
    "nef-classes": Job(
        f"k3 nef {X} --square 2 --degree 200",
        lambda c: c.k3_nef_classes(surface(c), 2, 200, progress=Interrupt("Degrees", 60)),
        [
            "SELECT label, classes_up_to FROM k3_nef_lists",
            "SELECT degree, size, root_type, base_point_free FROM k3_nef_orbits ORDER BY 1,2,3,4",
        ],
    ),
    "frames": Job("k3 frames --ns U+E8(-1)+D5(-1) --jobs 1", "--limit 1", FRAMES),
    "frame-fibres": Job(
        "k3 frames --ns U+E8(-1)+D5(-1) --fibres --jobs 1",
        lambda c: c.k3_frames(
            "U+E8(-1)+D5(-1)", fibres=True, jobs=1, progress=Interrupt("Fibres", 1)
        ),
        FRAMES,
    ),
    "geometric-generators": Job(
        "k3 generators RUN",
        lambda c: c.k3_geometric_generators(run_of_x(), progress=Interrupt("Generators", 1)),
        [
            "SELECT min(is_final) FROM k3_geometric_generators",
            "SELECT generator, is_geometric FROM k3_geometric_words ORDER BY 1",
        ],
        before=f"k3 aut {X} --unimodular-rank 10 --jobs 1",
    ),
    "vinberg": Job(
        "vinberg U+<-22> --all-reflections",
        "--max-roots 3",
        [
            "SELECT label, is_complete, has_finite_volume, roots, vertices FROM vinberg_runs",
            "SELECT norm, height, root FROM vinberg_roots ORDER BY 3",
            "SELECT bond, count(*) FROM vinberg_edges GROUP BY 1 ORDER BY 1",
        ],
    ),
    "surface": Job("surface 'x^2w - y^2z'", "--columns p_g,p_a", SURFACES),
    "surface-collection": Job("fill classical-surfaces --limit 4 --jobs 1", "--limit 2", SURFACES),
}


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in INPUTS.items():
            Path(name).write_text(text)
        yield


def run_of_x():
    query = """SELECT r.label FROM k3_runs AS r JOIN k3_surfaces AS s ON s.label = r.surface
               WHERE ample = '[30,10,-1]'"""
    return observing.rows(DB, query)[0][0]


def resolved(line):
    return line.replace("RUN", run_of_x()) if "RUN" in line else line


def run(line):
    """The status, which is 3 at a --limit, and the output."""
    status, output, errors = observing.command(*shlex.split(line), "--json")
    if status not in (0, 3):
        raise SystemExit(f"k3cat {line} ends with status {status}: {errors}")
    return status, output


def packed():
    """The file as the release left it, with its write-ahead log folded in."""
    with closing(sqlite3.connect(DB)) as database:
        database.execute("VACUUM")
    return gzip.compress(Path(DB).read_bytes(), mtime=0)


def record_flags(path=""):
    found = {path: observing.help_page(path)}
    for name in found[path]["commands"]:
        found |= record_flags(f"{path} {name}".strip())
    return found


def record_calls(flags):
    found = {}
    for line in [*(f"{call} --json" for call in CALLS), *CALLS_WITHOUT_JSON, BUILD]:
        line = resolved(line)
        found[line] = observing.answer(shlex.split(line))
    # What lies deeper depends on how far the build has come.
    found[BUILD]["json"] = {k: v for k, v in found[BUILD]["json"].items() if "[]" not in k}
    for path in flags:
        if not any(f"{line} ".startswith(f"{path} ") for line in found):
            raise SystemExit(f"CALLS lacks k3cat {path}")
    return found


def record_routes(schema):
    addresses = list(ADDRESSES)
    for query, patterns in LABELLED_ADDRESSES.items():
        addresses += [pattern.format(observing.rows(DB, query)[0][0]) for pattern in patterns]
    with served(DB) as client:
        listed = client.get(f"{client.root}/catalog.json").json()
        names = [table["name"] for table in listed["tables"] if not table["hidden"]]
        for name in sorted(names + [view["name"] for view in listed["views"]]):
            table = f"/catalog/{name}"
            addresses += [table, f"{table}.json?_shape=objects", f"{table}.csv"]
            if key := schema[name].get("primary_key"):
                query = f"SELECT {', '.join(key)} FROM {name} ORDER BY {', '.join(key)} LIMIT 1"
                for values in observing.rows(DB, query):
                    row = f"{table}/{','.join(tilde_encode(str(x)) for x in values)}"
                    addresses += [row, f"{row}.json?_shape=objects"]
        return {address: observing.page(client, address) for address in addresses}


def record_fill(collection, flags):
    line = f"fill {collection} {flags} --jobs 1".replace("  ", " ")
    with scratch():
        status, _ = run(line)
        return {"command": line, "status": status, "digest": observing.digest(DB, collection)}


def record_job(name, job):
    """The entry of jobs.json, and the half-finished catalogue."""
    queries = [" ".join(query.split()) for query in job.queries]

    def results():
        return {query: observing.rows(DB, query) for query in queries}

    with scratch():
        if job.before:
            run(job.before)
        line = resolved(job.command)
        status, output = run(line)
        figures = observing.figures(output)
        entry = {"command": line, "status": status, "figures": figures, "rows": results()}
        if line.startswith("fill"):
            entry["digest"] = observing.digest(DB, figures["collection"])
    with scratch():
        if job.before:
            run(job.before)
        if isinstance(job.stop, str):
            run(f"{line} {job.stop}")
        else:
            with suppress(KeyboardInterrupt):
                job.stop(k3cat.Catalog(DB))
        if results() == entry["rows"] or not any(results().values()):
            raise SystemExit(f"{name} has not stopped half way")
        catalogue = packed()
        if "digest" in entry:
            entry["rows_added"] = json.loads(run(line)[1])["rows_added"]
    return entry, catalogue


def json_file(entries):
    """An entry to a line, which is short enough to store and can still be searched."""
    lines = (f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def record():
    """The content of each file."""
    files, jobs = {}, {}
    with scratch():
        k3cat.Catalog("new.db").show("A2", "det")
        schema, flags = observing.schema("new.db"), record_flags()
        records = {"inputs": INPUTS, "schema": schema, "flags": flags}
        records |= {"python": observing.python_names(), "calls": record_calls(flags)}
        files["finished.db.gz"] = packed()
        records["routes"] = record_routes(schema)
    records["digests"] = {name: record_fill(name, flags) for name, flags in FILLS.items()}
    for name, job in JOBS.items():
        jobs[name], files[f"unfinished/{name}.db.gz"] = record_job(name, job)
    records["jobs"] = jobs
    return files | {f"{name}.json": json_file(entries) for name, entries in records.items()}


def main():
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        raise SystemExit(__doc__)
    folder = ROOT / "tests" / "released" / sys.argv[1]
    if folder.exists():
        raise SystemExit(f"{folder} exists, and a record is never changed")
    if Path(k3cat.__file__).parent.parent == ROOT:
        raise SystemExit("this Python has the checkout: use one with the release installed")
    for name in ("K3CAT_DB", "K3CAT_RULES"):
        os.environ.pop(name, None)
    for name, content in record().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


if __name__ == "__main__":
    main()
