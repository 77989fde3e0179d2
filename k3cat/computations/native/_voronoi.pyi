"""Kernels for the cone of a perfect form.

A face is the set of its rays: 16 bytes, a big-endian number with bit i for the i-th pair. An orbit
is its canonical facet and its size. The group of a face is its stabiliser in that of the form.
"""

_Matrix = list[list[int]]
_Orbits = list[tuple[bytes, int]]

class PerfectCone:
    """Keeps the faces that it has solved, so only one thread may use it at a time."""

    def __init__(self, gram: _Matrix, pairs: _Matrix, automorphisms: list[_Matrix], /) -> None:
        """Of a primitive form of rank 2 to 10 with at most 128 pairs of minimal vectors."""

    def canonical(self, face: bytes, /) -> bytes:
        """The face that stands for its orbit under the group of the form."""

    def facets(self, face: bytes, /) -> _Orbits:
        """Every orbit of facets of a canonical face, sorted."""

    def first_facets(self, face: bytes, /) -> _Orbits:
        """Some of them."""

    def adjacent(self, face: bytes, facets: list[bytes], /) -> _Orbits:
        """The orbits of the facets that share a ridge with one of these."""

    def adjacent_through(self, face: bytes, facet: bytes, ridges: list[bytes], /) -> _Orbits:
        """The same for one facet and some ridges, given as facets of its canonical face."""

    def can_omit(self, face: bytes, orbits: _Orbits, /) -> bool:
        """Whether the graph of facets is seen to stay connected without these orbits."""

    def witnesses(self, face: bytes, open: list[bytes], steps: int, /) -> _Orbits | None:
        """Orbits that settle the `open` ones; None past `steps`, of about a microsecond each.

        A list that has both, and the neighbours of every facet that is not open, is complete.
        """

    def neighbours(self, facets: list[bytes], /) -> tuple[list[_Matrix], list[int]]:
        """Canonical Gram matrices, and the index of the one across each facet of the cone.

        Raises ValueError for a set that is not a facet.
        """
