"""Writing an isometry as a word in the generators of a stored run."""

from dataclasses import dataclass

from k3cat.computations.hyperbolic.words import Speller
from k3cat.computations.k3.membership import objection
from k3cat.computations.k3.request import TEST
from k3cat.computations.lattices.finite_groups import Word
from k3cat.computations.lattices.matrices import RationalMatrix, cleared
from k3cat.errors import InputError, K3catError, OverBudget
from k3cat.topics.k3.stored_runs import StoredRun


@dataclass(frozen=True, kw_only=True)
class K3Word:
    """A matrix as the product of generators, from left to right, or the `reason` why it is none.

    In `word`, k is the k-th generator, counting from 1 and on into the reflections, and -k is its
    inverse. The word need not be the shortest.
    """

    in_group: bool
    word: Word | None = None
    reason: str | None = None


def word_in(run: StoredRun, matrix: RationalMatrix) -> K3Word:
    surface, subgroup = run.surface, run.row["subgroup"]
    if not len(matrix) == len(matrix[0]) == len(surface.gram):
        raise InputError(f"the matrix must be square of size {len(surface.gram)}")
    g, denominator = cleared(matrix)
    if reason := "it is not integral" if denominator > 1 else objection(surface, subgroup, g):
        return K3Word(in_group=False, reason=reason)
    if not run.row["is_complete"]:
        raise OverBudget(
            "the matrix preserves the form and passes the checks that need no chambers, but a "
            "word needs a complete run: resume it first"
        )
    word = Speller(run.domain(reflections=True), surface.ample).word(g)
    if word is not None:
        return K3Word(in_group=True, word=word)
    if not subgroup.startswith(TEST):
        raise K3catError("the rows of the run do not give this element; k3 verify says where")
    return K3Word(in_group=False, reason="it is not in the subgroup of the membership test")
