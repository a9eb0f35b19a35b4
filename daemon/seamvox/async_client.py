"""A public name for seamvox.client.asynchronous."""

from seamvox.client.asynchronous import AsyncClient, AsyncUtterance

__all__ = ["AsyncClient", "AsyncUtterance"]
