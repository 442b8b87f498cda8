"""Dagster assets and their checks, a module per stage. Wiring only."""
