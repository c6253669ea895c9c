"""Soil mechanics and QC rules: from a raw test to its curve and flags, with no I/O."""
