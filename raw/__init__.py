"""Bundled projects."""
