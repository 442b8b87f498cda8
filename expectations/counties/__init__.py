"""The county suites, a module to a job. The catalogue finds each module by itself."""
