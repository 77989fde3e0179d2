"""The schema as SQLAlchemy has it: its equality with a file, drafts, and users' queries."""

import random
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

import pandas
import pytest
import sqlalchemy as sa

import k3cat
from k3cat.schema import migrations
from k3cat.schema.codecs import FRACTION, INTEGER, TEXT, key_of
from k3cat.schema.declarations import Column, Index, Table
from tests.helpers import PUBLIC_TABLES, REGISTRY, execute
from tools.draft_migration import differences, draft, migrated

DECLARED = REGISTRY.tables


def test_the_metadata_is_what_the_migrations_make():
    with closing(migrated()) as connection:
        assert differences(connection, DECLARED) == [], "run make generate"
    assert not list(migrations.FOLDER.glob("*_draft.sql")), "rename the draft for what it adds"


def with_column(table, column, **changes):
    columns = [replace(c, **changes) if c.name == column else c for c in DECLARED[table].columns]
    return DECLARED | {table: replace(DECLARED[table], columns=columns)}


@pytest.mark.parametrize(
    "declared",
    [
        with_column("k3_runs", "chambers", codec=TEXT),
        with_column("k3_runs", "chambers", codec=INTEGER | None),
        with_column("k3_runs", "chambers", default=1),
        with_column("k3_runs", "surface", codec=key_of("lattices")),
        DECLARED | {"genera": replace(DECLARED["genera"], check="")},
        DECLARED | {"embeddings": replace(DECLARED["embeddings"], without_rowid=True)},
        DECLARED | {"voronoi_faces": replace(DECLARED["voronoi_faces"], unique=())},
    ],
)
def test_a_change_that_is_no_addition_is_seen_and_not_drafted(declared):
    with pytest.raises(SystemExit, match="no migration can be drafted"):
        draft(declared)


def test_a_draft_makes_what_is_newly_declared():
    lattices, view = DECLARED["lattices"], DECLARED["niemeier"]
    columns = [Column("label", TEXT), Column("lattice", key_of("lattices"))]
    declared = DECLARED | {
        "lattices": replace(
            lattices,
            columns=[*lattices.columns, Column("radius", FRACTION | None)],
            indexes=[*lattices.indexes, Index("by_radius", "radius_approx")],
        ),
        "holes": Table("holes", columns=columns, indexes=[Index("by_lattice", "lattice")]),
        "niemeier": replace(view, sql=view.sql.replace(" DESC", "")),
    }
    with closing(migrated()) as connection:
        assert len(differences(connection, declared)) == 8
        connection.executescript(draft(declared))
        assert differences(connection, declared) == []


def test_every_public_table_and_view_can_be_read_with_its_types(varied):
    with varied.engine().connect() as connection:
        for name in PUBLIC_TABLES:
            rows = connection.execute(sa.select(getattr(k3cat.tables, name))).all()
            assert len(rows) == execute(varied.path, f"SELECT count(*) FROM {name}")[0][0]
        lattices = k3cat.tables.lattices
        row = connection.execute(sa.select(lattices).where(lattices.c.name == "E8")).one()
    shown = varied.show(row.label)
    assert {name: getattr(row, name) for name in shown} == dict(shown)
    assert not hasattr(k3cat.tables, "stamps")


def test_long_numbers_are_compared_and_sorted_by_size(small_catalog):
    lattices, rng = k3cat.tables.lattices, random.Random(1)
    order = lattices.c.aut_order
    orders = sorted(
        int(x) for (x,) in execute(small_catalog.path, "SELECT aut_order FROM lattices")
    )
    with small_catalog.engine().connect() as connection:
        assert connection.scalars(sa.select(order).order_by(order)).all() == orders
        assert connection.scalar(sa.select(sa.func.max(order))) == orders[-1] > 2**64
        for bound in [orders[-1] - 1, Fraction(97, 2), 47.5, *rng.sample(orders, 10)]:
            found = connection.scalars(sa.select(order).where(order > bound).order_by(order.desc()))
            assert found.all() == [x for x in reversed(orders) if x > bound]
        dense = sa.select(lattices.c.name).where(lattices.c.hermite_invariant > 1.9)
        assert connection.scalars(dense).all() == ["E8"]


def test_pandas_reads_queries_and_text(small_catalog):
    forms, engine = k3cat.tables.perfect_forms, small_catalog.engine()
    frame = pandas.read_sql(sa.select(forms).where(forms.c.rank == 4).order_by(forms.c.det), engine)
    assert frame[["name", "det", "aut_order"]].values.tolist() == [["D4", 4, 1152], ["A4", 5, 240]]
    text = "SELECT name FROM lattices WHERE rank = 8 ORDER BY aut_order DESC LIMIT 1"
    assert pandas.read_sql(text, engine)["name"].tolist() == ["E8"]


def test_arithmetic_is_refused_where_sqlite_would_do_it_on_text(small_catalog):
    c = k3cat.tables.lattices.c
    for wrong in (lambda: c.det + c.det, lambda: 2 * c.det, lambda: k3cat.tables.genera.c.mass / 2):
        with pytest.raises(k3cat.InputError, match="stored as text"):
            wrong()
    query = sa.select(
        sa.func.sum(c.is_even),
        sa.func.sum(c.det),
        sa.func.max(c.rank + 1),
        sa.func.max(c.name + "!"),
    )
    with small_catalog.engine().connect() as connection:
        assert connection.execute(query.where(c.name.in_(["A2", "E8"]))).one() == (2, 4, 9, "E8!")


def test_the_engine_only_reads(catalog):
    with pytest.raises(k3cat.InputError, match="no catalogue"):
        catalog.engine()
    catalog.show("A2", "det")
    with catalog.engine().connect() as connection:
        connection.exec_driver_sql("PRAGMA query_only = OFF")
        with pytest.raises(sa.exc.OperationalError, match="readonly"):
            connection.exec_driver_sql("DELETE FROM main.lattices")


def test_neither_fill_nor_show_imports_sqlalchemy():
    script = """if True:
        import runpy, sys
        try:
            runpy.run_module("k3cat", run_name="__main__")
        finally:
            assert "sqlalchemy" not in sys.modules"""
    for words in (["fill", "perfect-forms-dim3"], ["show", "A3"]):
        assert subprocess.run([sys.executable, "-c", script, *words], check=False).returncode == 0
