"""The default county method: a damped trend for the total, and observed cohort change for its ages."""
