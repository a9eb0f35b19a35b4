"""The engine and its voice. Nothing here knows of sockets, sound cards or text."""

from seamvox.engine.marks import Mark

__all__ = ["Mark"]
