"""The one place where the commands import `Catalog`: late, since help does not need it."""

from collections.abc import Sequence

import k3cat


def open_catalog(
    db: str | None, scheduler: str | None = None, rules: Sequence[str] | None = None
) -> "k3cat.Catalog":
    from k3cat.api.catalog import Catalog

    return Catalog(db, scheduler=scheduler, rules=rules)
