"""One declaration per table. It drives the plain reader, Arrow schema, basic expectations and data dictionary."""
