"""Readers, methods and publishing. Never imports Dagster or Great Expectations."""
