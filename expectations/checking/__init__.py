"""What suites are made of, and the one runner."""
