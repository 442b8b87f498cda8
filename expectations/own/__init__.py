"""The project's own suites, as Great Expectations saves them.

They are data, and may come from a stranger's release. So Great Expectations never loads the file: it is handed only
the expectations and plain values that these modules allow.
"""
