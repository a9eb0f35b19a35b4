"""A public name for seamvox.engine.voice."""

from seamvox.engine.voice import Voice

__all__ = ["Voice"]
