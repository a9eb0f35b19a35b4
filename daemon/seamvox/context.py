"""A public name for seamvox.engine.context."""

from seamvox.engine.context import clause_batch, describe_clause

__all__ = ["clause_batch", "describe_clause"]
