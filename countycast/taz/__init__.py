"""The taz stage."""
