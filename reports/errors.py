"""Why a report, plot or export was not made."""


class ReportError(Exception):
    """What was asked for cannot be written. The message says what to ask for instead."""
