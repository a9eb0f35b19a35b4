"""Offline tools: building voices, experiments and benchmarks."""
