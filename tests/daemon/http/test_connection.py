"""Bytes that are not well-formed HTTP."""

import http.client
import json
import socket

import pytest

from seamvox_tools.bench.http_server import OwnHttpServer

KEY = b"Authorization: Bearer s3cret"
POST = b"POST /v1/audio/speech HTTP/1.1\r\nHost: localhost\r\n"
CHUNKED = b"Transfer-Encoding: chunked\r\n\r\n"


@pytest.fixture(scope="module")
def server():
    """Whatever these tests send, it logs nothing."""
    with OwnHttpServer("--api-key", "s3cret", "--allow-origin", "https://chat.test") as running:
        yield running
    assert running.log == ""


@pytest.fixture
def line(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connected:
        yield connected


def read_error(line):
    response = http.client.HTTPResponse(line)
    response.begin()
    body = response.read()
    assert response.headers.get_content_type() == "application/json" and b"s3cret" not in body
    return response.status, json.loads(body)["error"]["message"]


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        (POST + KEY + b"\r", "stray line end"),
        (POST + KEY + b"\0", "header is malformed"),
        (POST + KEY.replace(b":", b""), "header is malformed"),
        pytest.param(POST + KEY + b"t" * 9000, "too long", id="long"),
        (POST + KEY + b"\r\nContent-Length: ten", "length"),
        (POST + KEY + b"\r\nExpect: caf\xe9", "Expect"),
        (b"GET /two words?key=s3cret HTTP/1.1\r\nHost: localhost", "URL"),
        (b"GET http://xn--a/ HTTP/1.1\r\nHost: localhost", "URL"),
        (b"GET http://localhost:99999/ HTTP/1.1\r\nHost: localhost", "URL"),
        (b"PRI * HTTP/2.0\r\n\r\nSM", "HTTP/2"),
    ],
)
def test_the_answer_is_json_that_names_the_cause_and_not_the_key(line, head, cause):
    line.sendall(head + b"\r\n\r\n")
    status, message = read_error(line)
    assert status in (400, 417) and cause in message


def test_a_bad_chunk_is_refused_while_the_body_is_being_read(line):
    line.sendall(POST + KEY + b"\r\nExpect: 100-continue\r\n" + CHUNKED)
    assert line.recv(100).startswith(b"HTTP/1.1 100")
    line.sendall(b"no number\r\n")
    assert read_error(line) == (400, "the body's chunks are malformed")


def test_a_bad_chunk_after_the_answer_ends_the_connection(line):
    line.sendall(POST + CHUNKED)
    assert read_error(line)[0] == 401
    line.sendall(b"no number\r\n")
    assert line.recv(100) == b""
