"""The towns stage."""
