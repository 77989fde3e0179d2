"""The one place where the commands import `Catalog`: late, since help does not need it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from k3cat.api.catalog import Catalog as Catalog


def open_catalog(
    db: str | None, scheduler: str | None = None, rules: Sequence[str] | None = None
) -> "Catalog":
    from k3cat.api.catalog import Catalog

    return Catalog(db, scheduler=scheduler, rules=rules)
