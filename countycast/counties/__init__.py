"""The counties stage."""
