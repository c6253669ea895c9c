"""Typed media, from bytes to grids: one module a medium."""
