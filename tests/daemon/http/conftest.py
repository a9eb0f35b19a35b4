import pytest

from seamvox_tools.bench.http_server import OwnHttpServer


@pytest.fixture(scope="session")
def server():
    with OwnHttpServer() as running:
        yield running
    assert (running.process.returncode, running.log) == (0, "")


@pytest.fixture(scope="session")
def guarded_server():
    with OwnHttpServer("--allow-origin", "https://Chat.test:443/", env={"SEAMVOX_API_KEY": "s3cret"}) as running:
        yield running
    assert running.log == ""
