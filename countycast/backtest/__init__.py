"""Scoring past forecasts, beside the baselines that they must beat."""
