"""Plain HTTP to a server that a test has started."""

import contextlib
import http.client
import json
from typing import Any, NamedTuple


class Answer(NamedTuple):
    status: int
    headers: Any
    body: bytes

    def json(self):
        return json.loads(self.body)


def connect(server):
    return contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60))


def ask(server, path, body=None, headers=(), method=None):
    """A dict is sent as JSON, and anything else as it is."""
    with connect(server) as connection:
        data = json.dumps(body) if isinstance(body, dict) else body
        method = method or ("GET" if body is None else "POST")
        connection.request(method, path, data, {"Content-Type": "application/json", **dict(headers)})
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read())
