"""Adding the lattices of files to a collection: read all, identify all, then store all at once."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from k3cat.computations.labels import identify_within
from k3cat.computations.lattices.matrices import Matrix
from k3cat.engine.catalog_file import Work
from k3cat.engine.collections import Series, mark_complete
from k3cat.engine.executors.base import Lost, TimeLimitReached
from k3cat.engine.jobs.job import Ground
from k3cat.engine.rules.rule import Rulebook
from k3cat.engine.rules.writer import Writer
from k3cat.errors import InputError, K3catError, OutOfTime, excerpt
from k3cat.loaders.formats.reading import Entry, read_lattices
from k3cat.loaders.formats.text import read_text
from k3cat.schema.connection import transaction
from k3cat.schema.tables import COLLECTIONS
from k3cat.topics.lattices.lookup import rescalings
from k3cat.topics.lattices.results import AddedLattice, AddReport
from k3cat.topics.lattices.storing import NewLattice, add_lattice, new_lattice
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS, DECLARED_COLLECTIONS, LATTICES

MAX_NAME_LENGTH = 200


def check_collection_name(work: Work, name: str) -> None:
    registry = work.file.registry
    prefixes = tuple(filter(None, (x.prefix for x in registry.parts("collections", Series))))
    known = registry.find_collection(name, lambda: work.reader)
    if (known and known.job) or name.startswith(prefixes):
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


def _prepare(book: Rulebook, budget: float, task: tuple[int, list[Matrix]]) -> list[NewLattice]:
    identities = (replace(identify_within(gram, budget), basis=None) for gram in task[1])
    return [new_lattice(book, identity, budget) for identity in identities]


def identify_entries(work: Work, entries: list[tuple[str, Entry]]) -> list[NewLattice]:
    tasks: list[tuple[int, list[Matrix]]] = []
    room = 0
    for index, (_, entry) in enumerate(entries):
        if room <= 0:
            tasks.append((index, []))
            room = 3000
        tasks[-1][1].append(entry.form.gram)
        room -= len(entry.form.gram) ** 3
    work.progress.start("Identifying lattices", 0, len(entries))
    rows: dict[int, NewLattice] = {}
    function = partial(_prepare, work.file.book(LATTICES.name), work.budget)
    try:
        for (start, _), results in work.executor.run(function, tasks):
            if isinstance(results, Lost):
                file, entry = entries[start]
                raise K3catError(
                    f"{file}, near line {entry.line}: {results.reason}; nothing was added"
                )
            rows.update(enumerate(results, start))
            work.progress.update(len(rows))
    except TimeLimitReached:
        raise OutOfTime("the time limit was reached; nothing was added") from None
    return [rows[index] for index in range(len(entries))]


def given_member(entry: Entry) -> dict[str, Any]:
    """The cells of collection_members that keep what the user gave."""
    return {
        "given_name": entry.name and entry.name[:MAX_NAME_LENGTH],
        "given_gram": entry.form.gram,
    }


def add(
    work: Work, collection: str, entries: list[tuple[str, Entry]], skipped: list[str]
) -> AddReport:
    rows, lattices = identify_entries(work, entries), []
    records, connection = work.records(LATTICES), work.writer
    with transaction(connection):
        if DECLARED_COLLECTIONS.get(connection, name=collection):
            raise InputError(f"{collection} is declared by a TOML file: list the files there")
        COLLECTIONS.insert(
            connection, [{"name": collection, "description": "Lattices added from files."}]
        )
        mark_complete(
            connection, collection, Ground("definition", "Its members are those added to it.")
        )
        query = "SELECT coalesce(max(position), 0) FROM collection_members WHERE collection = ?"
        first = last = connection.execute(query, [collection]).fetchone()[0]
        writer = Writer(records)
        for (file, entry), (identity, basics) in zip(entries, rows, strict=True):
            label, is_new = identity.label, add_lattice(writer, (identity, basics))
            member = {"collection": collection, "label": label, "position": last + 1}
            last += COLLECTION_MEMBERS.insert(connection, [member := member | given_member(entry)])
            lattices.append(
                AddedLattice(
                    file=file,
                    line=entry.line,
                    label=label,
                    name=records.cells(label, ["name"])["name"],
                    given_name=member["given_name"],
                    identified_by=identity.identified_by,
                    is_new=is_new,
                    scale=entry.form.denominator,
                    rescaling_of=rescalings(records, label),
                )
            )
    return AddReport(
        collection=collection,
        lattices=tuple(lattices),
        rows_added=sum(lattice.is_new for lattice in lattices),
        members_added=last - first,
        skipped=tuple(skipped),
    )
