"""Clients of the daemon, and the endpoints and keys that they share with it."""

from seamvox.client.blocking import Client, RemoteUtterance, Utterance

__all__ = ["Client", "RemoteUtterance", "Utterance"]
