"""Adding the lattices of files to a collection: read all, identify all, then store all at once."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from k3cat.computations.labels import Identity, identify_within
from k3cat.computations.lattices.matrices import Matrix
from k3cat.digits import to_json
from k3cat.engine.executors.base import Executor, Lost, TimeLimitReached
from k3cat.engine.jobs.search import Ground
from k3cat.engine.progress import Progress
from k3cat.engine.reports import AddedLattice, AddReport
from k3cat.engine.rules.evaluation import Evaluator, Run
from k3cat.engine.rules.records import Ledger
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.rules.writer import Writer
from k3cat.errors import InputError, K3catError, OutOfTime, excerpt
from k3cat.loaders import classical_surfaces
from k3cat.loaders.formats.reading import Entry, read_lattices
from k3cat.loaders.formats.text import read_text
from k3cat.schema.connection import transaction
from k3cat.topics.genera.collections import genus_collection
from k3cat.topics.k3.examples import K3_COLLECTIONS
from k3cat.topics.lattices.collections import COLLECTIONS
from k3cat.topics.lattices.lookup import rescalings

MAX_NAME_LENGTH = 200

_Row = tuple[Identity, list[Run]]


def check_collection_name(name: str) -> None:
    own = (*COLLECTIONS, *K3_COLLECTIONS, classical_surfaces.NAME)
    prefixes = "perfect-forms-dim", "k3-singular-disc"
    if name in own or name.startswith(prefixes) or genus_collection(name):
        raise InputError(f"{name} is a name of k3cat's own collections: choose another")
    if name.lower().endswith(".toml"):
        raise InputError(f"{excerpt(name)} cannot name a collection: fill would take it for a file")
    if not re.fullmatch(r"\w[\w .+-]{0,99}", name):
        raise InputError(
            f"{excerpt(name)} cannot name a collection: use up to 100 letters, digits and _ . + -"
        )


def read_files(
    paths: Sequence[str | os.PathLike[str]], format: str | None, reading: str | None, skip_bad: bool
) -> tuple[list[tuple[str, Entry]], list[str]]:
    """Each lattice with its file, and a message for each bad record that is skipped."""
    entries, skipped = [], []
    for file in (os.fspath(path) for path in paths):
        found = read_lattices(read_text(Path(file)), format, reading)
        if not found:
            raise InputError(f"{file}: no matrix was found; see --format")
        entries += [(file, entry) for entry in found if isinstance(entry, Entry)]
        skipped += [f"{file}, {bad}" for bad in found if not isinstance(bad, Entry)]
    if skipped and not (skip_bad and entries):
        others = f" ({len(skipped) - 1} more bad)" if len(skipped) > 1 else ""
        hint = "; --skip-bad adds the rest" if entries else ""
        raise InputError(f"{skipped[0]}{others}; nothing was added{hint}")
    if not entries:
        raise InputError("no file was given")
    return entries, skipped


def _prepare(evaluator: Evaluator, task: tuple[int, list[Matrix]]) -> list[_Row]:
    identities = [replace(identify_within(gram, evaluator.budget), basis=None) for gram in task[1]]
    return [(identity, evaluator.basics(identity)) for identity in identities]


def identify_entries(
    entries: list[tuple[str, Entry]],
    book: Rulebook,
    budget: float,
    executor: Executor,
    progress: Progress,
) -> list[_Row]:
    tasks: list[tuple[int, list[Matrix]]] = []
    room = 0
    for index, (_, entry) in enumerate(entries):
        if room <= 0:
            tasks.append((index, []))
            room = 3000
        tasks[-1][1].append(entry.form.gram)
        room -= len(entry.form.gram) ** 3
    progress.start("Identifying lattices", 0, len(entries))
    rows: dict[int, _Row] = {}
    try:
        for (start, _), results in executor.run(partial(_prepare, Evaluator(book, budget)), tasks):
            if isinstance(results, Lost):
                file, entry = entries[start]
                raise K3catError(
                    f"{file}, near line {entry.line}: {results.reason}; nothing was added"
                )
            rows.update(enumerate(results, start))
            progress.update(len(rows))
    except TimeLimitReached:
        raise OutOfTime("the time limit was reached; nothing was added") from None
    return [rows[index] for index in range(len(entries))]


def store(
    ledger: Ledger,
    collection: str,
    entries: list[tuple[str, Entry]],
    rows: list[_Row],
    skipped: list[str],
) -> AddReport:
    lattices = []
    with transaction(ledger.connection):
        writer = Writer(ledger)
        declared = "SELECT 1 FROM declared_collections WHERE name = ?"
        if ledger.connection.execute(declared, [collection]).fetchone():
            raise InputError(f"{collection} is declared by a TOML file: list the files there")
        writer.add_collection(collection, "Lattices added from files.")
        writer.mark_complete(collection, Ground("definition", "Its members are those added to it."))
        (first,) = ledger.connection.execute(
            "SELECT coalesce(max(position), 0) FROM collection_members WHERE collection = ?",
            [collection],
        ).fetchone()
        last = first
        for (file, entry), (identity, basics) in zip(entries, rows, strict=True):
            label, name = identity.label, entry.name and entry.name[:MAX_NAME_LENGTH]
            is_new = writer.add_lattice(identity, basics)
            last += writer.add_member(collection, label, last + 1, name, to_json(entry.form.gram))
            lattices.append(
                AddedLattice(
                    file=file,
                    line=entry.line,
                    label=label,
                    name=ledger.cells(label, ["name"])["name"],
                    given_name=name,
                    identified_by=identity.identified_by,
                    is_new=is_new,
                    scale=entry.form.denominator,
                    rescaling_of=rescalings(ledger, label),
                )
            )
    return AddReport(
        collection=collection,
        lattices=tuple(lattices),
        rows_added=sum(lattice.is_new for lattice in lattices),
        members_added=last - first,
        skipped=tuple(skipped),
    )
