"""How the project's own suites are listed among its input files. It is apart so that importing it costs nothing."""

SUITE_ROLE = "checks on "  # followed by the table's name
