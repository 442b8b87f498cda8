"""The households stage."""
