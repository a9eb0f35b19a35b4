"""--drain, alone and behind a real HAProxy with the example's configuration."""

import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

from seamvox_tools.bench.http_server import OwnHttpServer
from support.haproxy import Balancer, free_ports
from support.pulse import wait_for
from support.web import ask, connect

SPEECH = "/v1/audio/speech"
SHORT = {"input": "Hello there.", "response_format": "pcm"}
LONG = {"input": "This goes on for a good while. " * 300, "response_format": "pcm"}  # more than any socket holds


def test_a_slow_reader_gets_all_its_speech_while_new_requests_are_sent_away(server):
    with OwnHttpServer("--drain", "600") as draining, connect(draining) as connection:
        connection.request("POST", SPEECH, json.dumps(LONG), {"Content-Type": "application/json"})
        response = connection.getresponse()
        draining.process.terminate()
        wait_for(lambda: ask(draining, "/health").status == 503)
        refusal = ask(draining, SPEECH, SHORT)
        assert (refusal.status, refusal.json()["error"]["code"]) == (503, "shutdown")
        assert response.read() == ask(server, SPEECH, LONG).body
        assert draining.process.wait(20) == 0
    assert draining.log == ""


def test_a_reader_that_never_reads_holds_the_server_only_until_the_time_is_up():
    with OwnHttpServer("--drain", "0.2") as draining, connect(draining) as connection:
        connection.request("POST", SPEECH, json.dumps(LONG), {"Content-Type": "application/json"})
        connection.getresponse()
        draining.process.terminate()
        assert draining.process.wait(20) == 0


def test_restarting_a_server_behind_haproxy_loses_no_request(server):
    expected, (port, *ports) = ask(server, SPEECH, SHORT).body, free_ports(4)
    ports[2] = server.port

    def start(own):
        return stack.enter_context(OwnHttpServer("--drain", "600", "--bind", f"127.0.0.1:{own}"))

    def restart():
        first.process.terminate()
        assert first.process.wait(60) == 0
        balancer.wait_for(False, False, True)
        start(ports[0])
        balancer.wait_for(True, False, True)

    def talk(_):
        answers = []
        while not restarting.done():
            answer = ask(balancer, SPEECH, SHORT)
            answers.append((answer.status, answer.body == expected))
        return answers

    with contextlib.ExitStack() as stack, ThreadPoolExecutor(4) as threads:
        first, balancer = start(ports[0]), stack.enter_context(Balancer("http", ports, port))
        balancer.wait_for(True, False, True)
        restarting = threads.submit(restart)
        assert {answer for answers in threads.map(talk, range(3)) for answer in answers} == {(200, True)}
        restarting.result()
