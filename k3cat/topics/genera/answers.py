"""The work behind `genus` and `embed`, and reading its result back."""

from collections.abc import Callable, Iterable
from typing import Any

from k3cat.computations.genera.genus import Genus
from k3cat.digits import from_json, from_text
from k3cat.engine.executors.base import Executor, TimeLimitReached
from k3cat.engine.jobs.runner import truth
from k3cat.engine.progress import Progress
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.records import Ledger
from k3cat.errors import OutOfTime, OverBudget
from k3cat.schema.codecs import LONG_INTEGERS
from k3cat.topics.embeddings.jobs import StoredProblem
from k3cat.topics.genera.jobs import StoredGenus
from k3cat.topics.genera.results import Embedding, EmbeddingReport, GenusClass, GenusReport

_TIME_LIMIT = "the time limit was reached"
# What tells the classes apart at a glance. `show` and `fill` compute the other columns.
_COLUMNS = ("name", "genus", "root_type", "aut_order")


def _stopped_by(work: Callable[[], str | None]) -> str | None:
    try:
        return work()
    except (TimeLimitReached, OutOfTime):
        return _TIME_LIMIT
    except OverBudget as error:
        return str(error)


def _describe(
    ledger: Ledger, labels: Iterable[str], budget: float, executor: Executor, progress: Progress
) -> None:
    cells = CellFiller(ledger, ledger.book.rules_for(_COLUMNS), budget, False)
    cells.fill(((x, ledger.state(x) or {}) for x in dict.fromkeys(labels)), executor, progress)


def answer_genus(
    ledger: Ledger,
    genus: Genus,
    search: bool,
    limit: int | None,
    budget: float,
    executor: Executor,
    progress: Progress,
) -> GenusReport:
    stored = StoredGenus(ledger, genus)

    def work() -> str | None:
        stored.store(executor, budget, False)
        if not search:
            return None
        progress.start("Finding classes", 0, None)
        stop = stored.find_classes(limit, executor, progress)
        _describe(ledger, stored.members()[:limit], budget, executor, progress)
        return stop

    stop = _stopped_by(work)
    if not stored.exists():
        raise OutOfTime(_TIME_LIMIT)
    values = stored.values()[0]
    rows = ledger.connection.execute(
        """SELECT label, name, c.aut_order, root_type, gram
           FROM genus_classes AS c JOIN lattices USING (label)
           WHERE c.genus = ? AND position <= ? ORDER BY position""",
        [stored.label, values["classes_found"]],
    )
    classes = [
        GenusClass(
            label=x,
            name=name,
            aut_order=order and from_text(order),
            root_type=roots,
            gram=from_json(gram),
        )
        for x, name, order, roots, gram in rows
    ]
    complete = values["class_number"] == len(classes)
    same = ("label", "symbol", "signature", "det", "is_even", "spinor_genera", "mass", "mass_found")
    fields = {name: values[name] for name in (*same, "representative")}
    fields |= {
        n: values[n] if complete else None for n in ("class_number", "ground", "ground_detail")
    }
    bounds = values["class_number_bound"], values["spinor_genera"], len(classes), 1
    return GenusReport(
        **fields,
        local_symbols={from_text(p): text for p, text in values["local_symbols"].items()},
        class_number_bound=max(bound or 0 for bound in bounds),
        complete=complete,
        stopped_by=stop,
        classes=classes,
    )


def answer_embedding(
    problem: StoredProblem, limit: int | None, executor: Executor, progress: Progress
) -> EmbeddingReport:
    ledger = problem.ledger

    def work() -> str | None:
        problem.store(executor)
        stop = problem.find(limit, executor, progress)
        complements = (row["complement"] for row in problem.embeddings()[:limit])
        _describe(ledger, filter(None, complements), problem.budget, executor, progress)
        return stop

    stop = _stopped_by(work)
    if not (row := problem.row()):
        raise OutOfTime(_TIME_LIMIT)
    embeddings = [
        _embedding(ledger, cells) for cells in problem.embeddings()[: row["count"]][:limit]
    ]
    complete = bool(row["is_complete"]) and len(embeddings) == row["count"]
    return EmbeddingReport(
        **{n: row[n] for n in ("label", "lattice", "ambient", "equivalence", "complement_genus")},
        exists=truth(row["is_possible"]),
        obstruction=row["ground"] if row["is_possible"] == 0 else None,
        count=len(embeddings),
        complete=complete,
        ground=row["ground"] if complete else None,
        stopped_by=stop or (None if complete else "the limit was reached"),
        embeddings=embeddings,
    )


def _embedding(ledger: Ledger, row: dict[str, Any]) -> Embedding:
    label = row["complement"]
    matrices = ("matrix", "complement_gram", "complement_basis", "glue_vectors")
    return Embedding(
        **{name: from_json(row[name]) for name in matrices},
        complement=label,
        complement_root_type=label and ledger.cells(label, ["root_type"])["root_type"],
        glue_group=LONG_INTEGERS.decode(row["glue_group"]),
    )
