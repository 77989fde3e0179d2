"""The work behind `Catalog.genus`, and what it returns."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from k3cat.computations.genera.genus import Genus, genus_of
from k3cat.computations.genera.notation import is_symbol, symbol_text
from k3cat.computations.labels import GENUS_LABEL
from k3cat.digits import from_text
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import TimeLimitReached
from k3cat.engine.jobs.runner import TIME_LIMIT, repair, run
from k3cat.engine.rules.filling import CellFiller
from k3cat.engine.rules.reading import read_cells
from k3cat.errors import InputError, OutOfTime
from k3cat.loaders.lattice_input import LatticeInput
from k3cat.topics.genera.jobs import GenusClasses
from k3cat.topics.genera.tables import GENERA, GENUS_CLASSES
from k3cat.topics.lattices.lookup import integral_gram
from k3cat.topics.lattices.tables import LATTICES

_Matrix = list[list[int]]
# What tells the classes apart at a glance. `show` and `fill` compute the other columns.
_COLUMNS = ("name", "genus", "root_type", "aut_order")


@dataclass(frozen=True, kw_only=True)
class GenusClass:
    """A stored lattice. The order and the root type are None if it is indefinite."""

    label: str
    name: str | None
    aut_order: int | None
    root_type: str | None
    gram: _Matrix


@dataclass(frozen=True, kw_only=True)
class GenusReport:
    """A row of `genera` with its classes, whose columns have the same names.

    If `complete`, `ground` says why no class is missing. If not, `class_number` is None,
    `class_number_bound` is a lower bound for it, and `stopped_by` says what ended the search.
    """

    label: str
    symbol: str
    local_symbols: dict[int, str]
    signature: list[int]
    det: int
    is_even: bool
    spinor_genera: int | None
    mass: Fraction | None
    mass_found: Fraction | None
    class_number: int | None
    class_number_bound: int
    complete: bool
    ground: str | None
    ground_detail: str | None
    stopped_by: str | None
    representative: _Matrix | None
    classes: list[GenusClass]


def symbol_of(work: Work, lattice: LatticeInput) -> str:
    """The symbol of the genus that is given by a lattice, a symbol or a label."""
    text = getattr(lattice, "symbol", lattice)
    if isinstance(text, str) and GENUS_LABEL.fullmatch(label := text.strip()):
        query = """SELECT symbol FROM genera WHERE label = ?1
                   UNION SELECT genus_symbol FROM lattices WHERE genus = ?1"""
        if not (row := work.reader.execute(query, [label]).fetchone()):
            raise InputError(f"{work.file.path} has no genus with the label {label}")
        text = row[0]
    if isinstance(text, str) and is_symbol(text):
        return text
    return symbol_text(genus_of(integral_gram(work, lattice)))


def describe(work: Work, labels: Iterable[str], stop: str | None) -> str | None:
    """Fill a few columns of the lattices that a job has found. Returns what stopped either."""
    if stop != TIME_LIMIT:
        records = work.records(LATTICES)
        filler = CellFiller(records, records.book.rules_for(_COLUMNS), work)
        with suppress(TimeLimitReached, OutOfTime):
            filler.fill((x, records.state(x) or {}) for x in dict.fromkeys(labels))
            return stop
    return TIME_LIMIT


def answer_genus(work: Work, genus: Genus, search: bool = True) -> GenusReport:
    work, job = work.quick(), GenusClasses(genus, work.limit)
    stop: str | None = TIME_LIMIT
    with suppress(OutOfTime):
        repair(job, work)
        job.prepare(work)
        stop = None
    if search and not stop:
        work.progress.start("Finding classes", 0, None)
        stop = run(job, work)
        stop = describe(work, job.members(work.writer)[: work.limit], stop)
    records, lattices = work.records(GENERA), work.records(LATTICES)
    if records.state(job.label) is None:
        raise OutOfTime(TIME_LIMIT)
    values = read_cells(records, job.label, records.book.select(None))[0]
    classes = []
    for row in GENUS_CLASSES.select(work.writer, genus=job.label)[: values["classes_found"]]:
        if lattices.state(label := row["label"]) is not None:
            cells = lattices.cells(label, ["name", "root_type", "gram"])
            more = lattices.book.table.decoded(cells, label)
            classes.append(GenusClass(label=label, aut_order=row["aut_order"], **more))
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
