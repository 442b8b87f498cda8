"""Steps, the plan, staleness and receipts, and the modules that turn them into Dagster assets."""
