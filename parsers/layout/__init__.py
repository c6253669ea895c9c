"""One layout reader for every grid."""
