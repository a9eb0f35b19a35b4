"""Markup, read into a script: text with its marks, breaks and directions."""
