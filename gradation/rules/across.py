"""The rules that need more than one test. `gradation.across` applies them."""

from gradation.rules.registry import Rule

duplicate_test = Rule(
    "duplicate_test",
    "The same sample with the same readings was delivered before.",
    "Nothing: count the test once.",
)
conflicting_results = Rule(
    "conflicting_results",
    "Another deliverable gives the same sample a different curve.",
    "Ask the lab which result stands, and reject the other.",
    ("same_result_percent",),
)
