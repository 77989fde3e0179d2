"""A plugin with a whole topic: the orders of imaginary quadratic fields, and their forms."""

from collections.abc import Iterator
from math import gcd, isqrt
from sqlite3 import Connection

from flint import fmpz

from k3cat import plugin
from k3cat.plugin import BOOLEAN, INTEGER, MATRIX, TEXT, Column

DISCRIMINANTS = [d for d in range(-3, -1001, -1) if d % 4 in (0, 1)]

# With the columns `collection` and `position`, the table lists its own members.
ORDERS = plugin.Table(
    "quadratic_orders",
    "Orders of imaginary quadratic fields, one for each discriminant.",
    columns=[
        Column("label", TEXT, "qo, and the absolute value of the discriminant."),
        plugin.COLLECTION,
        plugin.POSITION,
        Column("discriminant", INTEGER, "The discriminant b^2 - 4ac of its forms."),
        Column("forms", MATRIX, "Its primitive reduced forms [a, b, c].", bulky=True),
    ],
    noun="Quadratic order",
    labels="qo-[0-9]+",
    order="position",
    facets="class_number has_one_class_per_genus",
)


@plugin.fills(
    Column("class_number", INTEGER, "The order of the class group."),
    Column("has_one_class_per_genus", BOOLEAN, "1 if every class has order 1 or 2."),
)
def class_group(forms: list[list[int]]) -> tuple[int, bool]:
    return len(forms), all(b in (0, a) or a == c for a, b, c in forms)


def reduced_forms(d: int) -> list[list[int]]:
    pairs = ((a, b) for a in range(1, isqrt(-d // 3) + 1) for b in range(1 - a, a + 1))
    forms = ([a, b, (b * b - d) // (4 * a)] for a, b in pairs if (b * b - d) % (4 * a) == 0)
    return [[a, b, c] for a, b, c in forms if gcd(a, b, c) == 1 and (a < c or (a == c and b >= 0))]


class ListOrders(plugin.Job):
    """Its label is the name of the collection."""

    name = "quadratic-orders"
    version = 1
    writes = {ORDERS: "collection"}

    def load(self, connection: Connection) -> None:
        self.stored, self.new = ORDERS.count(connection, collection=self.label), []

    def steps(self, work: plugin.Work) -> Iterator[int]:
        wanted = DISCRIMINANTS[: work.limit]
        work.progress.start("Listing forms", self.stored, len(wanted))
        for position, d in enumerate(wanted[self.stored :], self.stored + 1):
            row = {"label": f"qo-{-d}", "collection": self.label, "position": position}
            self.new.append(row | {"discriminant": d, "forms": reduced_forms(d)})
            yield position

    def save(self, connection: Connection) -> None:
        ORDERS.insert(connection, self.new)
        self.load(connection)

    def ground(self) -> plugin.Ground | None:
        if self.stored < len(DISCRIMINANTS):
            return None
        return plugin.Ground("definition", "Every discriminant in the range has its row.")


def check_order(row: plugin.Row) -> Iterator[str]:
    """For a prime p > 3, Dirichlet's formula gives h(-p) without any form."""
    d, forms = row["discriminant"], row.json("forms")
    if any(b * b - 4 * a * c != d for a, b, c in forms):
        yield "a form has another discriminant"
    yield from row.wrong(class_number=len(forms))
    if d < -3 and fmpz(-d).is_prime():
        total = sum(n * int(fmpz(n).jacobi(-d)) for n in range(1, -d))
        if total != d * len(forms):
            yield "the number of forms is not that of Dirichlet's formula"


TOPIC = plugin.Topic(
    "quadratic",
    tables=[ORDERS],
    rules=[class_group],
    jobs=[ListOrders],
    collections=[
        plugin.Collection(
            "quadratic-orders",
            "The imaginary quadratic orders of discriminant down to -1000.",
            ORDERS,
            ListOrders,
            len(DISCRIMINANTS),
        )
    ],
    checks=[plugin.Check("quadratic-orders", ORDERS, check_order, batch=100)],
)
