"""Exchange formats, which name their own fields and so skip the grid."""
