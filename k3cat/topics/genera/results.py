"""What `Catalog.genus` and `Catalog.embed` return. Only k3cat makes these; they may gain fields."""

from dataclasses import dataclass
from fractions import Fraction

_Matrix = list[list[int]]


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


@dataclass(frozen=True, kw_only=True)
class Embedding:
    """A row of `embeddings`, whose columns have the same names."""

    matrix: _Matrix
    complement: str | None
    complement_root_type: str | None
    complement_gram: _Matrix
    complement_basis: _Matrix
    glue_group: list[int]
    glue_vectors: _Matrix


@dataclass(frozen=True, kw_only=True)
class EmbeddingReport:
    """`count` inequivalent embeddings; all of them if `complete`, and then `ground` says why.

    `exists` is None if it is undecided. If it is False, `obstruction` says why.
    """

    label: str
    lattice: str
    ambient: str
    equivalence: str
    exists: bool | None
    obstruction: str | None
    count: int
    complete: bool
    ground: str | None
    stopped_by: str | None
    complement_genus: str | None
    embeddings: list[Embedding]
