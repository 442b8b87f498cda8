"""The seeded generator of raw/demo. Every place and number in it is made up."""
