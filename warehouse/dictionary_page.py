"""`python -m warehouse.dictionary_page > docs/data-dictionary.md`, from a real, empty warehouse."""

import sys
import tomllib
from collections.abc import Iterator
from importlib.resources import files

import duckdb

from warehouse.dictionary import MACRO, describe_macro, public_views
from warehouse.format import upgrade

_HEAD = """\
# Data dictionary

<!-- Written by `python -m warehouse.dictionary_page > docs/data-dictionary.md`. -->

The views in schema `main` are the [warehouse](warehouse.md)'s interface. They show each file's
current version, but for the three named `…_versions`. Percentages run 0 to 100, unrounded, and
times are UTC. The descriptions are also in the file, as comments in `duckdb_columns()`.
"""
_COLUMNS = """
SELECT column_name, data_type, comment FROM duckdb_columns()
WHERE schema_name = 'main' AND table_name = ? ORDER BY column_index
"""


def dictionary_page() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield from (_HEAD, "| view | holds |", "| --- | --- |")
    yield from (f"| [`{name}`](#{name}) | {text} |" for name, text in public_views().items())
    yield f"\nThe macro `{MACRO}(test_id, size_mm)`: {describe_macro()}\n\n## Example queries"
    examples = (files("warehouse") / "examples.toml").read_text(encoding="utf-8")
    for question, query in tomllib.loads(examples).items():
        yield f"\n{question}:\n\n```sql\n{query}```"
    with duckdb.connect() as db:
        upgrade(db)
        for name in public_views():
            yield f"\n## {name}\n\n| column | type | meaning |\n| --- | --- | --- |"
            for column, kind, meaning in db.execute(_COLUMNS, [name]).fetchall():
                yield f"| `{column}` | {kind} | {meaning} |"


if __name__ == "__main__":
    sys.stdout.buffer.write(dictionary_page().encode())
