"""What every stage uses: declarations, the ledger, cohorts, the engine, the allocator, geography and errors."""
