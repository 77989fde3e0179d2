"""The checks of genera, and of the collections that are made of them."""

from collections.abc import Iterator
from fractions import Fraction

from k3cat.computations.budget import checkpoint
from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.mass import mass
from k3cat.computations.genera.notation import parse_symbol, symbol_text
from k3cat.computations.labels import genus_label
from k3cat.engine.catalog_file import Work
from k3cat.engine.verification.checks import Check, Row, Unchecked, is_numbered, unless
from k3cat.topics.genera.collections import GenusCollection
from k3cat.topics.genera.tables import GENERA
from k3cat.topics.lattices.checks import collection_check


def _genus(row: Row) -> Iterator[str]:
    genus, classes = parse_symbol(row["symbol"]), row["classes"]
    yield from unless(genus_label(genus) == row["label"], "the label is not that of the symbol")
    yield from row.wrong(
        rank=genus.rank,
        det=genus.det,
        signature=list(genus.signature),
        is_even=genus.is_even,
        classes_found=len(classes),
        class_number=len(classes),
    )
    yield from row.wrong_companions("det", "mass", "mass_found")
    if not is_numbered(classes) or len({c["label"] for c in classes}) < len(classes):
        yield "a class is missing or repeated"
    if (
        row.has("representative")
        and symbol_text(genus_of(row.json("representative"))) != row["symbol"]
    ):
        yield "the representative lies in another genus"
    for c in classes:
        checkpoint()
        if not c.has("gram") or symbol_text(genus_of(c.json("gram"))) != row["symbol"]:
            yield f"the class {c['label']} does not lie in the genus"
        elif c["own_order"] not in (None, c["aut_order"]):
            yield f"the class {c['label']} has another aut_order in lattices"
    if not genus.is_definite:
        if row.has("class_number", "spinor_genera"):
            yield from row.wrong(class_number=row["spinor_genera"])
        return
    total, found = mass(genus), sum((1 / c.fraction("aut_order") for c in classes), Fraction(0))
    yield from row.wrong(mass=total, mass_found=found)
    if found > total or (row.has("class_number") and found != total):
        yield "the classes do not add up to the mass"
    if bare := sum(c["own_order"] is None for c in classes):
        yield Unchecked(f"the orders of {bare} classes have no witness until aut_order is filled")


def _collection(work: Work, row: Row) -> Iterator[str]:
    known = work.file.registry.find_collection(row["name"], lambda: work.reader)
    if row["is_complete"] and isinstance(known, GenusCollection):
        yield from unless(
            [genus["label"] for genus in row["genera"]] == list(map(genus_label, known.genera()))
            and all(genus["class_number"] for genus in row["genera"])
            and [m["label"] for m in row["members"]] == [c["label"] for c in row["classes"]],
            "it is called complete, but its members are not the classes of its genera",
        )


CHECKS = [
    collection_check(
        _collection,
        members="SELECT label FROM collection_members WHERE collection = :name ORDER BY 1",
        genera="""SELECT label, class_number FROM collection_genera JOIN genera USING (label)
                  WHERE collection = :name ORDER BY position""",
        classes="""SELECT c.label FROM collection_genera AS g JOIN genus_classes AS c
                   ON c.genus = g.label WHERE collection = :name ORDER BY 1""",
    ),
    Check(
        "genera",
        GENERA,
        _genus,
        children={
            "classes": """SELECT position, label, c.aut_order, l.aut_order AS own_order, gram
                          FROM genus_classes AS c LEFT JOIN lattices AS l USING (label)
                          WHERE c.genus = :label ORDER BY position"""
        },
    ),
]
