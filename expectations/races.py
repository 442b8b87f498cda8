"""The suites of the races stage."""
