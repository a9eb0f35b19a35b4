"""Distilling: a neural teacher reads a script, and the builder turns the readings into a unit set."""
