"""Scripts behind the figures in docs/accuracy.md."""
