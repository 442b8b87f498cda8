"""Files to tidy tables: a module per agency format, over one file opener."""
