"""A user's own pronunciations, and the files that they come in."""
