"""From a role's files to its one tidy table."""
