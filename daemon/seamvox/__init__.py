"""Seamvox: a real-time speech synthesizer for devices."""
