"""A public name for seamvox.engine.tuning."""

from seamvox.engine.tuning import Tuning, bind_tuning

__all__ = ["Tuning", "bind_tuning"]
