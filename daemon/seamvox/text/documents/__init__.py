"""Markup. What is met in plain text is taken off by ``markup``; SSML is read into a script, and followed."""
