"""A module for each agency's format."""
