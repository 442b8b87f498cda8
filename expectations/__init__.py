"""Great Expectations suites, a module per family of invariants, and their runner."""
