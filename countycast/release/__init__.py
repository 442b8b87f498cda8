"""Staging tables and publishing them as a release."""
