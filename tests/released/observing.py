"""Descriptions of what a user can see, made through public interfaces alone.

tools/record_release.py stores them for a release, and the tests make them again for this code.
"""

import gc
import inspect
import io
import json
import re
import runpy
import sqlite3
from contextlib import closing, redirect_stderr, redirect_stdout
from unittest.mock import patch

import k3cat

_PROTOCOLS = {
    *("__bool__", "__call__", "__contains__", "__enter__", "__exit__", "__float__"),
    *("__getitem__", "__iter__", "__len__", "__lt__", "_repr_html_", "_repr_latex_"),
}
_JSON_TYPES = {
    type(None): "null",
    bool: "boolean",
    int: "integer",
    float: "float",
    str: "string",
    list: "array",
    dict: "object",
}
# The work of one call, and wording.
_NOT_RESULTS = {"seconds", "rows_added", "cells_computed", "description", "ground_detail"}
# Datasette leaves out facets that take too long, and the rest follows from the schema.
_DATASETTES_DETAIL = re.compile(
    r"\$\.(facet_results|suggested_facets|expandable_columns|catalog\.tables_and_views_\w+)[.[]"
)


def parameters(function):
    """Each as "name", "name=default", "*name" or "**name", among Python's markers / and *."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # the constructor of an exception
        return []
    bare = [
        p.replace(annotation=p.empty, default=_portable(p.default))
        for p in signature.parameters.values()
        if p.name != "self"
    ]
    text = str(inspect.Signature(bare))[1:-1]
    return re.split(r", (?=[*/]|\w+(?:=|, |$))", text) if text else []


def _portable(default):
    """The text of any other default may name a private class, or an address in memory."""
    is_plain = default is None or type(default) in (bool, int, float, str) or default == ()
    return default if is_plain or default is inspect.Parameter.empty else ...


def python_names():
    """For each public name and member, its parameters or what else it is."""
    found = {}
    for name in k3cat.__all__:
        thing = getattr(k3cat, name)
        found[name] = parameters(thing) if inspect.isfunction(thing) else "value"
        if inspect.isclass(thing):
            found[name] = parameters(thing)
            found |= {f"{name}.{member}": kind for member, kind in _members(thing)}
            found |= {f"{name}({base})": "base" for base in _public_bases(thing)}
    attributes = vars(k3cat.Catalog("unused.db"))
    return found | {f"Catalog.{x}": "attribute" for x in attributes if not x.startswith("_")}


def _members(cls):
    for name in sorted({*dir(cls), *getattr(cls, "__dataclass_fields__", ())}):
        # What comes from Python's own classes differs between its versions.
        is_pythons = hasattr(Exception, name) and name not in vars(cls)
        if not is_pythons and (not name.startswith("_") or name in _PROTOCOLS):
            value = getattr(cls, name, None)
            if name in _PROTOCOLS:
                yield name, "protocol"
            else:
                is_method = inspect.isfunction(value) or inspect.ismethod(value)
                yield name, parameters(value) if is_method else "attribute"


def _public_bases(cls):
    for base in cls.__mro__[1:-1]:
        if base.__name__ in k3cat.__all__ or base.__module__ in ("builtins", "collections.abc"):
            yield base.__name__


def command(*words):
    """The status, output and errors of `python -m k3cat`, in this process to spare the start."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    errors, threshold = io.StringIO(), gc.get_threshold()
    with (
        patch("sys.argv", ["k3cat", *map(str, words)]),
        redirect_stdout(output),
        redirect_stderr(errors),
    ):
        try:
            runpy.run_module("k3cat", run_name="__main__")
            status = 0
        except SystemExit as end:
            status = end.code or 0
        finally:
            gc.set_threshold(*threshold)
    return status, output.buffer.getvalue().decode(), errors.getvalue()


def help_page(path):
    """The flags and subcommands that `--help` lists for a command such as "k3 aut"."""
    status, text, errors = command(*path.split(), "--help")
    assert status == 0, errors
    # An entry is indented by two spaces, and two more part it from its explanation.
    entries = re.findall(r"^  (-\S+(?: \S+)*)", text.partition("\nOptions:")[2], re.M)
    return {
        "flags": sorted(re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", " ".join(entries))),
        "commands": re.findall(r"^  ([a-z][\w-]*)", text.partition("\nCommands:")[2], re.M),
    }


def json_types(value):
    """The types at each path, as in {"$.classes[].label": "string", "$.mass": "null|string"}."""
    found = {}

    def visit(item, path):
        found.setdefault(path, set()).add(_JSON_TYPES[type(item)])
        if isinstance(item, list):
            for entry in item:
                visit(entry, f"{path}[]")
        elif isinstance(item, dict):
            for key, entry in item.items():
                # Which columns these name depends on what a release can compute.
                by_column = path.endswith((".missing", ".unfinished"))
                visit(entry, f"{path}.{'*' if by_column else key}")

    visit(value, "$")
    return {path: "|".join(sorted(types)) for path, types in found.items()}


def answer(words):
    """The exit status of a command, and the types in its JSON or the length of its complaint."""
    status, output, errors = command(*words)
    if status == 2:
        return {"status": status, "error_lines": len(errors.splitlines())}
    return {"status": status, "json": json_types(json.loads(output)) if "--json" in words else {}}


def page(client, path):
    """The status and content type of an address, with its JSON types or the header of its CSV."""
    response = client.get(client.root + path)
    kind = response.headers.get("content-type", "").partition(";")[0]
    found = {"status": response.status_code, "type": kind}
    if response.is_redirect:
        return {"status": response.status_code, "location": response.headers["location"]}
    if kind == "application/json":
        types = json_types(response.json())
        found["json"] = {at: types[at] for at in types if not _DATASETTES_DETAIL.match(at)}
    elif ".csv" in path:
        found["header"] = response.text.splitlines()[0].split(",")
    return found


def rows(path, query):
    with closing(sqlite3.connect(path)) as database:
        return [list(row) for row in database.execute(query)]


def schema(path):
    """Each table, view and index of a catalogue, but for those of SQLite and sqlite-utils."""
    found = {}
    for kind, name, table in rows(path, "SELECT type, name, tbl_name FROM sqlite_master"):
        if name.lstrip("_").startswith("sqlite_") or table.lstrip("_").startswith("sqlite_"):
            continue
        found[name] = {"kind": kind}
        if kind == "table":
            found[name] |= _table(path, name)
        elif kind == "view":
            # SQLite's versions disagree on the types of a view's columns.
            columns = rows(path, f"SELECT name FROM pragma_table_info('{name}')")
            found[name]["columns"] = {column: "" for (column,) in columns}
        elif kind == "index":
            found[name] |= {"table": table, "on": _indexed(path, name)}
    return found


def _table(path, name):
    columns = rows(path, f"SELECT * FROM pragma_table_xinfo('{name}')")
    references = rows(
        path,
        f"""SELECT group_concat("from"), "table", group_concat("to"), on_delete
            FROM pragma_foreign_key_list('{name}') GROUP BY id""",
    )
    unique = rows(path, f"""SELECT name FROM pragma_index_list('{name}') WHERE "unique" """)
    return {
        "columns": {
            column: kind + " NOT NULL" * required + f" DEFAULT {default}" * (default is not None)
            for _, column, kind, required, default, *_ in columns
        },
        "primary_key": [c[1] for c in sorted(columns, key=lambda c: c[5]) if c[5]],
        "constraints": sorted(
            [f"UNIQUE ({_indexed(path, index)})" for (index,) in unique]
            + [f"({a}) REFERENCES {b} ({c or ''}) ON DELETE {d}" for a, b, c, d in references]
        ),
    }


def _indexed(path, index):
    columns = rows(path, f"SELECT name FROM pragma_index_info('{index}') ORDER BY seqno")
    return ",".join(column or "an expression" for (column,) in columns)


def digest(path, collection, columns=None):
    """With the hash of each column. Later releases have more columns, so name those that count."""
    found = k3cat.Catalog(path).digest(collection, columns)
    return {"digest": found.digest, "rows": found.rows, "columns": dict(found.columns)}


def figures(output):
    """The single values of a command's JSON. Its matrices may be other, equally good, choices."""
    return {
        key: value
        for key, value in json.loads(output).items()
        if not isinstance(value, list | dict) and key not in _NOT_RESULTS
    }
