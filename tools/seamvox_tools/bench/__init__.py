"""Benchmarks: `seamvox bench NAME`."""
