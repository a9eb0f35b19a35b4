"""Fit a voice and the English dictionary into a device's flash. docs/pack.md is the guide."""
