"""The default county method's projection."""
