"""Terminal faults of a file: reading it again would not help."""


class RejectedFile(Exception):
    """Broken, encrypted or past a limit. The message names the place and the cause."""


class SkippedFile(Exception):
    """Not a type of file that labs deliver."""
