"""The models that every other package speaks in."""
