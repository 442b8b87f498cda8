"""Great Expectations suites, a module per stage."""
