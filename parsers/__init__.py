"""From a file's bytes to grids, and from grids to raw tests."""
