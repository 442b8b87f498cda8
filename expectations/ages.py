"""The suites of the ages stage."""
