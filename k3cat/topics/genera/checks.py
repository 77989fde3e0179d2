"""The checks of collections, genera and embeddings."""

from collections.abc import Iterator
from fractions import Fraction

from k3cat.computations.budget import checkpoint
from k3cat.computations.genera.genus import genus_of
from k3cat.computations.genera.mass import mass
from k3cat.computations.genera.notation import parse_symbol, symbol_text
from k3cat.computations.labels import embedding_label, genus_label
from k3cat.engine.verification.checks import (
    Kind,
    Matrix,
    Row,
    Unchecked,
    determinant,
    invariants,
    is_numbered,
    products,
    times,
    unless,
)
from k3cat.topics.genera.collections import genus_collection
from k3cat.topics.lattices.checks import approximations, label_fits
from k3cat.topics.lattices.collections import COLLECTIONS


def _collection(row: Row) -> Iterator[str]:
    name, members = row["name"], row["members"]
    if gone := [member["label"] for member in members if member["gram"] is None]:
        yield f"its member {gone[0]} has no row"
        return
    for member in members:
        if member.has("given_gram") and invariants(member.json("given_gram")) != invariants(
            member.json("gram")
        ):
            yield f"the matrix given for {member['label']} is of another lattice"
    known = COLLECTIONS.get(name)
    if known and row["is_complete"] and known.size not in (None, len(members)):
        yield f"it is called complete with {len(members)} members, and not {known.size}"
    if known and (dimension := name.removeprefix("perfect-forms-dim")) != name:
        for member in members:
            if member["rank"] != int(dimension) or member["is_perfect"] == 0:
                yield f"its member {member['label']} is no perfect form of that dimension"
    if row["is_complete"] and (genera := genus_collection(name)):
        yield from unless(
            [genus["label"] for genus in row["genera"]] == list(map(genus_label, genera.genera()))
            and all(genus["class_number"] for genus in row["genera"])
            and sorted(m["label"] for m in members) == sorted(c["label"] for c in row["classes"]),
            "it is called complete, but its members are not the classes of its genera",
        )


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
    yield from approximations(row, "det", "mass", "mass_found")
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


def _embeddings(row: Row) -> Iterator[str]:
    gram, ambient, embeddings = row.json("gram"), row.json("ambient_gram"), row["embeddings"]
    if embedding_label(gram, ambient, row["equivalence"]) != row["label"]:
        yield "the label is not that of the matrices"
    for name, matrix in (("lattice", gram), ("ambient", ambient)):
        yield from unless(
            label_fits(row[name], len(matrix), determinant(matrix)), f"{name} is wrong"
        )
    yield from row.wrong(count=len(embeddings))
    yield from unless(is_numbered(embeddings), "an embedding is missing")
    if embeddings or row["is_complete"]:
        yield from unless(row["is_possible"] == bool(embeddings), "is_possible is wrong")
    for embedding in embeddings:
        checkpoint()
        for problem in _embedding(embedding, gram, ambient):
            yield f"embedding {embedding['position']}: {problem}"


def _embedding(row: Row, gram: Matrix, ambient: Matrix) -> Iterator[str]:
    image, rest = row.json("matrix"), row.json("complement_basis")
    yield from unless(products(ambient, image) == gram, "the matrix does not preserve the form")
    yield from unless(not invariants(image), "the image is not primitive")
    is_orthogonal = not any(map(any, products(ambient, rest, image)))
    if not is_orthogonal or invariants(rest) or len(image + rest) != len(ambient):
        yield "complement_basis is not a basis of the complement"
        return
    complement = products(ambient, rest)
    yield from row.wrong(
        complement_gram=complement, glue_group=(orders := invariants(image + rest))
    )
    if rest and not label_fits(row["complement"], len(rest), determinant(complement)):
        yield "complement is the label of another lattice"
    glue = list(zip(orders, times(row.json("glue_vectors"), image + rest), strict=True))
    if any(x % d for d, v in glue for x in v):
        yield "a glue vector is not in the lattice"
    elif set(invariants([*image, *rest, *([x // d for x in v] for d, v in glue)])) - {0}:
        yield "the glue vectors do not generate the lattice"


KINDS = [
    Kind(
        "collections",
        "SELECT name AS key, * FROM collections",
        _collection,
        "name = :collection",
        {
            "members": """SELECT label, rank, is_perfect, gram, given_gram FROM collection_members
                          LEFT JOIN lattices USING (label) WHERE collection = :name""",
            "genera": """SELECT label, class_number FROM collection_genera JOIN genera USING (label)
                         WHERE collection = :name ORDER BY position""",
            "classes": """SELECT c.label FROM collection_genera AS g
                          JOIN genus_classes AS c ON c.genus = g.label WHERE collection = :name""",
        },
    ),
    Kind(
        "genera",
        "SELECT label AS key, * FROM genera",
        _genus,
        "label IN (SELECT label FROM collection_genera WHERE collection = :collection)",
        {
            "classes": """SELECT position, label, c.aut_order, l.aut_order AS own_order, gram
                          FROM genus_classes AS c LEFT JOIN lattices AS l USING (label)
                          WHERE c.genus = :label ORDER BY position"""
        },
    ),
    Kind(
        "embeddings",
        "SELECT label AS key, * FROM embedding_problems",
        _embeddings,
        children={
            "embeddings": "SELECT * FROM embeddings WHERE problem = :label ORDER BY position"
        },
    ),
]
