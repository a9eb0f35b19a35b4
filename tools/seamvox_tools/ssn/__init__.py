"""Choose which units a voice keeps, by optimising a speech segment network (docs/methods/ssn.md)."""

from seamvox_tools.ssn.choose import METHODS, SEARCHES, choose_units
from seamvox_tools.ssn.demand import Demand
from seamvox_tools.ssn.network import Choice, Network

__all__ = ["METHODS", "SEARCHES", "Choice", "Demand", "Network", "choose_units"]
