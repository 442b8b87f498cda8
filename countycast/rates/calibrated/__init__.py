"""The default county method's trends and rates."""
