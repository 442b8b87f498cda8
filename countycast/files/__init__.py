"""From any file to typed cells: archives, encodings, headers and limits."""
