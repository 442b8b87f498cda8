"""A failed warning in plain words: what is wrong and in how many places, each place's figures, and what to do."""

import json

import pandas as pd

from countycast.core.place_counts import count_places
from expectations.checking.suite import Rule

_AGREEING = (
    {"s": "", "have": "have", "their": "their", "are": "are"},
    {"s": "s", "have": "has", "their": "its", "are": "is"},
)
_NOT_PLACES = {"ages": "age group", "year": "step"}


def advise(rule: Rule, frame: pd.DataFrame) -> dict[str, str]:
    """The columns of `checks` that only a failed rule with advice fills."""
    if (advice := rule.advice) is None:
        return {}
    values = frame[rule.arguments["column"]]
    if "value_set" in rule.arguments:
        fails = ~values.isin(rule.arguments["value_set"])
    else:
        fails = (values < rule.arguments["min_value"]) | (values > rule.arguments["max_value"])
    worst = frame[fails].sort_values(list(advice.worst), ascending=False, kind="stable").drop_duplicates(advice.of)
    codes = worst[advice.of].astype(str).tolist()
    figures = [advice.figures.format(**row) for row in worst.to_dict("records")]
    subject = count_places(codes, _NOT_PLACES.get(advice.of, "place"), coded=advice.of == "geoid")
    return {
        "problem": f"{subject} {advice.problem.format(**_AGREEING[len(codes) == 1])}",
        "remedy": advice.remedy,
        "places": json.dumps(list(zip(codes, figures, strict=True))),
    }
