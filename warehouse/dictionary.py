"""The description of every table, view and column, written into the warehouse as comments."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from duckdb import DuckDBPyConnection

from schemas.properties import PROPERTIES

PRIVATE_SCHEMA = "_sievehouse"
MACRO = "percent_passing_at"


def dictionary_text() -> str:
    return (files("warehouse") / "dictionary.toml").read_text(encoding="utf-8")


@cache
def _dictionary() -> dict[str, Any]:
    dictionary = tomllib.loads(dictionary_text())
    for each in PROPERTIES:
        dictionary["columns"][each.name] = each.description
    return dictionary


def public_views() -> dict[str, str]:
    """The views in `main` and what each holds, in the order of the manual."""
    return {name: text for name, text in _dictionary()["relations"].items() if name != MACRO}


def describe_macro() -> str:
    return _dictionary()["relations"][MACRO]


def describe_column(relation: str, column: str) -> str:
    dictionary = _dictionary()
    return dictionary["meanings"].get(relation, {}).get(column) or dictionary["columns"][column]


def write_comments(db: DuckDBPyConnection) -> None:
    """Comment on all that is ours. A column missing from the dictionary is a KeyError."""
    relations = {("main", name): text for name, text in public_views().items()}
    for name, text in _dictionary()["private_relations"].items():
        relations[PRIVATE_SCHEMA, name] = text
    tables = db.execute("SELECT schema_name, table_name FROM duckdb_tables()").fetchall()
    statements = [f"COMMENT ON MACRO {MACRO} IS {_literal(describe_macro())}"]
    for (schema, name), text in relations.items():
        kind = "TABLE" if (schema, name) in tables else "VIEW"
        statements.append(f"COMMENT ON {kind} {schema}.{name} IS {_literal(text)}")
        statements += [
            f'COMMENT ON COLUMN {schema}.{name}."{column}" '
            f"IS {_literal(describe_column(name, column))}"
            for column in db.sql(f"FROM {schema}.{name}").columns
        ]
    db.execute(";".join(statements))


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
