import asyncio

import openai
import pytest
from aiohttp import web
from aiohttp.test_utils import make_mocked_request

from seamvox.cli import main
from seamvox.http.access import Access
from seamvox.http.requests import ApiError
from support.web import ask

SPEECH = "/v1/audio/speech"
FIELDS = {"input": "Hi.", "response_format": "pcm"}


def test_the_key_is_needed_to_speak(guarded_server):
    def speak(key):
        with openai.OpenAI(base_url=f"{guarded_server.url}/v1", api_key=key, max_retries=0) as client:
            return client.audio.speech.create(model="tts-1", voice="alloy", **FIELDS).content

    assert speak("s3cret")
    with pytest.raises(openai.AuthenticationError):
        speak("s3cre")
    requests = [(SPEECH, FIELDS), ("/v1/models", None), ("/page/plan", {}), ("/page/sound", {})]
    assert {ask(guarded_server, *request).status for request in requests} == {401}
    assert {ask(guarded_server, path).status for path in ("/", "/page/page.js", "/health")} == {200}


@pytest.mark.parametrize("path", ["/v1/audio/voices", "/v1/audio/models"])
def test_the_lists_that_open_webui_reads_need_no_key_but_refuse_a_wrong_one(server, guarded_server, path):
    assert ask(guarded_server, path).json() == ask(server, path).json()
    assert ask(guarded_server, path, headers={"Authorization": "Bearer s3cret"}).status == 200
    assert ask(guarded_server, path, headers={"Authorization": "Bearer s3cre"}).status == 401
    assert ask(guarded_server, path, headers={"Origin": "https://other.test"}).status == 403


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "https://other.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Host": "rebound.test:8770", "Origin": "http://rebound.test:8770"}, 403),
        ({"Host": "rebound.test"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Host": "localhost:8770", "Origin": "http://localhost:8770"}, 200),
        ({"Host": "[::1]:8770", "Origin": "http://[::1]:8770"}, 200),
        ({"Host": "host.docker.internal:8770"}, 200),
    ],
)
def test_another_sites_page_is_refused(server, headers, status):
    answer = ask(server, SPEECH, FIELDS, headers)
    assert answer.status == status and "Access-Control-Allow-Origin" not in answer.headers


def test_an_allowed_site_passes_the_browsers_checks(guarded_server):
    site = {"Origin": "https://chat.test"}
    asked = ask(guarded_server, SPEECH, None, site | {"Access-Control-Request-Headers": "authorization"}, "OPTIONS")
    assert asked.status == 204 and asked.headers["Access-Control-Allow-Headers"] == "authorization"
    spoken = ask(guarded_server, SPEECH, FIELDS, site | {"Authorization": "Bearer s3cret"})
    assert spoken.status == 200
    assert {answer.headers["Access-Control-Allow-Origin"] for answer in (asked, spoken)} == {"https://chat.test"}
    assert ask(guarded_server, SPEECH, None, {"Origin": "https://other.test"}, "OPTIONS").status == 403


def test_an_open_server_takes_any_name_from_a_program_but_not_from_a_page():
    async def handler(_request):
        return web.Response()

    def call(**headers):
        return asyncio.run(Access(is_open=True).guard(make_mocked_request("POST", SPEECH, headers), handler))

    assert call(Host="speech.test").status == 200
    with pytest.raises(ApiError, match="is not called"):
        call(Host="speech.test", Origin="http://speech.test")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--bind", "0.0.0.0:0"], "give --api-key, or --open"),
        (["--bind", "8770"], "HOST:PORT"),
        (["--bind", "127.0.0.1:0", "--api-key", ""], "API key must be"),
        (["--bind", "127.0.0.1:{port}"], "already in use"),
    ],
)
def test_it_refuses_to_start(server, capsys, monkeypatch, arguments, message):
    monkeypatch.delenv("SEAMVOX_API_KEY", raising=False)
    assert main(["http", *(argument.format(port=server.port) for argument in arguments)]) == 1
    assert message in capsys.readouterr().err
