"""Every QC rule, by name, in the order of the settings."""

from gradation.rules import across, curve, masses, printed, reading, sedimentation
from gradation.rules.registry import Rule
from schemas.qc_settings import DEFAULT_SEVERITIES

__all__ = ["RULES", "Rule"]

_DEFINED = {
    value.name: value
    for module in (across, curve, masses, printed, reading, sedimentation)
    for value in vars(module).values()
    if isinstance(value, Rule)
}
RULES: dict[str, Rule] = {name: _DEFINED[name] for name in DEFAULT_SEVERITIES}
