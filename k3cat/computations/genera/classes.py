"""The isometry classes of a genus."""

from array import array
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from k3cat.computations.genera.binary import indefinite_classes, reduced_definite_forms
from k3cat.computations.genera.genus import Genus, genus_of
from k3cat.computations.genera.kneser import Neighbours, delay
from k3cat.computations.genera.mass import mass
from k3cat.computations.genera.representatives import representative
from k3cat.computations.genera.spinor import spinor_genus_count, spinor_representatives
from k3cat.computations.labels import Identity, canonical_identity, identify
from k3cat.computations.lattices import matrices
from k3cat.computations.lattices.isometries import automorphism_group
from k3cat.computations.lattices.matrices import Matrix, positive_form, scaled
from k3cat.digits import to_text
from k3cat.errors import K3catError, OverBudget

# A genus known to have more classes is searched only under a limit that the user gives.
MAX_UNASKED_CLASSES = 5000


@dataclass(frozen=True)
class GenusClass:
    identity: Identity
    aut_order: int | None  # None for an indefinite lattice

    @classmethod
    def of(cls, gram: Matrix, is_definite: bool) -> "GenusClass":
        identity = identify(gram)
        order = automorphism_group(positive_form(identity.gram))[0] if is_definite else None
        return cls(identity, order)

    @classmethod
    def sampled(cls, canonical: Matrix, aut_order: int) -> "GenusClass":
        return cls(canonical_identity(canonical, matrices.identity(len(canonical))), aut_order)


def needs_neighbours(genus: Genus) -> bool:
    return genus.is_definite and genus.rank > 2


def listed_classes(genus: Genus) -> list[Matrix]:
    """A lattice of each class, for a genus that needs no neighbours."""
    if genus.rank == 1:
        return [[[genus.det]]]
    if genus.rank > 2:
        return spinor_representatives(genus, representative(genus))
    if genus.is_definite:
        sign = 1 if genus.signature[0] else -1
        grams = [scaled([[a, b], [b, c]], sign) for a, b, c in reduced_definite_forms(genus.det)]
    else:
        grams = list(indefinite_classes(-genus.det))
    return sorted(gram for gram in grams if genus_of(gram) == genus)


def class_number_bound(genus: Genus, total: Fraction | None) -> int:
    """A lower bound, from the mass if there is one: each class has -1 and gives at most 1/2."""
    spinor_genera = spinor_genus_count(genus) if genus.rank > 2 else 1
    return max(spinor_genera, ceil(2 * (total or 0)))


def too_large(bound: int) -> str:
    return f"the genus has at least {to_text(bound)} classes, and is searched only under a limit"


def check_mass(found: Fraction, total: Fraction) -> None:
    if found > total:
        raise K3catError(f"the classes have mass {found}, but the mass formula gives {total}")


def classes_of(genus: Genus, limit: int | None = None) -> list[GenusClass]:
    """All classes, or the first `limit` that are found. This is the search without a catalogue."""
    if not needs_neighbours(genus):
        return [GenusClass.of(gram, genus.is_definite) for gram in listed_classes(genus)[:limit]]
    missing = total = mass(genus)
    if not limit and (bound := class_number_bound(genus, missing)) > MAX_UNASKED_CLASSES:
        raise OverBudget(too_large(bound))
    neighbours = Neighbours(representative(genus))
    classes: dict[int, GenusClass] = {}
    visits: dict[int, int] = {}
    turns: dict[int, int] = {}
    samples = neighbours.seeds()
    while True:
        for key, canonical, order in samples:
            classes[key], visits[key], turns[key] = GenusClass.sampled(canonical, order), 0, 0
            missing -= Fraction(1, order)
            check_mass(total - missing, total)
            if not missing or len(classes) == limit:
                return list(classes.values())
        key = min(turns, key=turns.__getitem__)
        missing_ratio = missing * (classes[key].aut_order or 1)
        known = array("q", sorted(classes)).tobytes()
        samples = neighbours.visit(classes[key].identity.gram, visits[key], missing_ratio, known)
        visits[key] += 1
        turns[key] += delay(missing_ratio)
