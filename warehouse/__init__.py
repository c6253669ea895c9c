"""The DuckDB file: its format, its views, and safe reading and writing."""
