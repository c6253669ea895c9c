"""How a function becomes a rule: its name is the rule's, and its docstring the description."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import cleandoc

from gradation.analysis import Analysis
from gradation.workings import Finding
from schemas.place import Place
from schemas.qc_settings import DEFAULT_SEVERITIES, QcLimits
from schemas.results import Flag, Severity

Finder = Callable[[Analysis], Iterable[Finding]]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    description: str
    action: str
    limits: tuple[str, ...] = ()  # names of settings
    find: Finder | None = None  # None for a rule across tests

    @property
    def severity(self) -> Severity:
        """Unless the settings change it."""
        return DEFAULT_SEVERITIES[self.name]

    def flag(self, finding: Finding, place: Place | None, limits: QcLimits) -> Flag:
        return Flag(
            rule=self.name,
            severity=limits.severity_of(self.name),
            message=finding.message,
            action=self.action,
            place=place,
            reading_paths=list(dict.fromkeys(finding.paths)),
        )


def rule(action: str, *limits: str) -> Callable[[Finder], Rule]:
    def describe(find: Finder) -> Rule:
        description = " ".join(cleandoc(find.__doc__ or "").split())
        return Rule(find.__name__, description, action, limits, find)

    return describe
