"""The Datasette plugin. It leaves a Datasette that serves no catalogue as it is.

Datasette loads this module wherever k3cat is installed, so the rest is imported on demand.
"""

from collections.abc import Generator
from typing import TYPE_CHECKING, Any

from datasette import hookimpl

if TYPE_CHECKING:
    from k3cat.site.state import Site


def sites(datasette: Any) -> dict[str, "Site"]:
    """The catalogues among the databases, by name."""
    if not hasattr(datasette, "_k3cat_sites"):
        from k3cat.site.routes import open_sites

        datasette._k3cat_sites = {}
        datasette._k3cat_sites = open_sites(datasette)
    found: dict[str, Site] = datasette._k3cat_sites
    return found


def _site(datasette: Any, database: str | None) -> "Site | None":
    # Not by `sites`: Datasette asks for metadata and connections before it has all its databases.
    found: dict[str, Site] = getattr(datasette, "_k3cat_sites", {})
    return found.get(database) if database else next(iter(found.values()), None)


@hookimpl  # type: ignore[untyped-decorator]
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    from k3cat.site.routes import routes

    return [route for site in sites(datasette).values() for route in routes(site)]


@hookimpl  # type: ignore[untyped-decorator]
def get_metadata(datasette: Any) -> dict[str, Any]:
    """Under the names that the files have. A metadata file of one's own overrides it."""
    if not _site(datasette, None):
        return {}
    from k3cat.site.metadata import metadata

    described = [metadata(name, plugins=True) for name in sites(datasette)]
    return described[0] | {
        "databases": {k: v for x in described for k, v in x["databases"].items()}
    }


@hookimpl  # type: ignore[untyped-decorator]
def prepare_connection(conn: Any, database: str, datasette: Any) -> None:
    if _site(datasette, database):
        import sqlite3

        from k3cat.site.selection import add_functions

        add_functions(conn)
        conn.execute("PRAGMA cache_size = -65536")
        conn.setlimit(sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 200)


@hookimpl  # type: ignore[untyped-decorator]
def asgi_wrapper(datasette: Any) -> Any:
    from k3cat.site.guards import guarded

    return guarded if sites(datasette) else lambda app: app


@hookimpl  # type: ignore[untyped-decorator]
def skip_csrf(datasette: Any, scope: dict[str, Any]) -> bool:
    """Datasette's check passes any request without cookies, so these have a stricter one."""
    return any(scope.get("path") == x.urls.own("compute") for x in sites(datasette).values())


@hookimpl  # type: ignore[untyped-decorator]
def prepare_jinja2_environment(env: Any, datasette: Any) -> None:
    if sites(datasette):
        from jinja2 import ChoiceLoader, FileSystemLoader

        from k3cat.site.state import FOLDER

        env.loader = ChoiceLoader([FileSystemLoader(FOLDER / "templates"), env.loader])
        # Datasette's error pages do not ask for the extra variables.
        env.globals |= extra_template_vars(None, datasette)


@hookimpl(hookwrapper=True)  # type: ignore[untyped-decorator]
def handle_exception(
    datasette: Any, request: Any, exception: Exception
) -> Generator[None, Any, None]:
    """In place of Datasette's handler, which prints a traceback for each mistake of a visitor and,
    where rich is installed, fails on an address that matches no route."""
    outcome = yield
    if site := _site(datasette, None):
        from k3cat.site.routes import answer_to_mistake

        if response := answer_to_mistake(site, request, exception):
            outcome.force_result([response])


@hookimpl  # type: ignore[untyped-decorator]
def extra_template_vars(database: str | None, datasette: Any) -> dict[str, Any]:
    site = _site(datasette, database) or _site(datasette, None)
    return {"site": site.frame()} if site else {}


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: Any, column: str, database: str, datasette: Any) -> Any:
    """For the answers to queries."""
    is_set = isinstance(value, str | int) or (isinstance(value, float) and "_approx" in column)
    if not is_set or not (site := _site(datasette, database)):
        return None
    from k3cat.output import typeset
    from k3cat.site import metadata, reading

    if isinstance(value, str) and (table := reading.table_of_label(value)):
        return reading.link(site.urls.row(table, value), value)
    declared = metadata.column_named(column)
    return typeset.cell(declared, value, short=len(str(value)) < 90 or declared.bulky)
