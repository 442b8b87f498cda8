"""Tidy tables to tidy tables, without I/O."""
