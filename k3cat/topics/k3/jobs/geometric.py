"""The rows of the geometric generators of a run."""

from sqlite3 import Connection

from k3cat.computations.hyperbolic.slices import Vector, pairing, times
from k3cat.computations.k3.geometric import GeometricGenerator
from k3cat.computations.k3.recognition import OTHER
from k3cat.computations.lattices.finite_groups import Word
from k3cat.computations.lattices.matrices import scaled_inverse
from k3cat.digits import from_json
from k3cat.engine.jobs.runner import insert, select
from k3cat.topics.k3.stored_runs import StoredRun

_LISTS = ("polarization", "fibre", "zero_section", "section", "word", "matrix")


def load_geometric(connection: Connection, run: str) -> tuple[list[GeometricGenerator], list[Word]]:
    generators = [
        GeometricGenerator(
            kind=row["kind"],
            element_order=row["element_order"],
            root_type=row["root_type"],
            **{name: from_json(row[name] or "null") for name in _LISTS},
        )
        for row in select(connection, "k3_geometric_generators", "position", run=run)
    ]
    rows = select(connection, "k3_geometric_words", "generator", run=run)
    return generators, [from_json(row["word"]) for row in rows]


def chamber_centres(run: StoredRun) -> dict[int, Vector]:
    """The projections of the Weyl vectors, if the run is complete and they have positive norm."""
    gram = run.surface.gram
    dual = scaled_inverse(gram)[0]
    rows = run.rows("k3_chambers", "chamber") if run.row["is_complete"] else []
    centres = {row["chamber"]: times(from_json(row["weyl_projection"]), dual) for row in rows}
    return centres if all(pairing(gram, v, v) > 0 for v in centres.values()) else {}


def is_cut_short(connection: Connection, run: str) -> bool:
    query = "SELECT 1 FROM k3_geometric_generators WHERE run = ? AND NOT is_final"
    return bool(connection.execute(query, [run]).fetchone())


def store_geometric(
    connection: Connection,
    run: str,
    generators: list[GeometricGenerator],
    words: list[Word],
    final: bool,
) -> None:
    """Inside a transaction. They replace those of an earlier state of the run."""
    connection.execute("DELETE FROM k3_geometric_generators WHERE run = ?", [run])
    connection.execute("DELETE FROM k3_geometric_words WHERE run = ?", [run])
    rows = (
        {"run": run, "position": i, "is_final": final or g.kind != OTHER, **vars(g)}
        for i, g in enumerate(generators, 1)
    )
    insert(connection, "k3_geometric_generators", rows)
    spelt = (
        {"run": run, "generator": k, "word": word}
        | {"is_geometric": all(generators[abs(x) - 1].kind != OTHER for x in word)}
        for k, word in enumerate(words, 1)
    )
    insert(connection, "k3_geometric_words", spelt)
