"""The collections of named lattices, and those that users have made."""

from collections.abc import Callable
from sqlite3 import Connection

from k3cat.engine.collections import Collection, Series
from k3cat.topics.lattices.jobs import NamedLattices
from k3cat.topics.lattices.named import NAMED
from k3cat.topics.lattices.tables import COLLECTION_MEMBERS, DECLARED_COLLECTIONS


def _users(name: str, connect: Callable[[], Connection]) -> Collection | None:
    declared = DECLARED_COLLECTIONS.get(connect(), name=name)
    query = "SELECT 1 FROM collection_members WHERE collection = ?"
    if declared or connect().execute(query, [name]).fetchone():
        return Collection(name, "", COLLECTION_MEMBERS, columns=declared.get("columns"))
    return None


COLLECTIONS = [
    Collection(
        "root-lattices",
        "Z^n, A_n and D_n (from D4) up to rank 24, and E6, E7, E8.",
        COLLECTION_MEMBERS,
        NamedLattices,
        len(NAMED["root-lattices"]),
    ),
    Collection(
        "named-lattices",
        "Duals of root lattices, the lattices of Coxeter, Craig, Barnes-Wall, Coxeter-Todd and "
        "Leech, the laminated lattices, Kim's P9^8, and the even unimodular lattices of K3 theory.",
        COLLECTION_MEMBERS,
        NamedLattices,
    ),
    Series(_users),
]
