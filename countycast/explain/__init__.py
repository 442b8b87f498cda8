"""How one place got its figures, told from a release alone."""
