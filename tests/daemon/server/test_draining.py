"""--drain, alone and behind a real HAProxy with the example's configuration."""

import asyncio
import contextlib
import signal
import subprocess

import numpy as np
import pytest

from seamvox import AsyncClient, Client, SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon
from support import needs
from support.haproxy import EXAMPLE, Balancer, free_ports
from support.pulse import wait_for
from support.rig import Rig, audio_of, endings, rendered, vowels

SPEECH = vowels(5)


def test_a_draining_core_sends_new_speech_away_and_finishes_the_rest():
    rig = Rig()
    rig.send("speak", 1, phones=SPEECH[:2], more=True, sink="device")
    rig.core.drain()
    rig.send("speak", 2, phones=SPEECH, interrupt=True)
    rig.send("append", 1, phones=SPEECH[2:])
    rig.wait(1)
    assert rig.ask("info")["state"] == "draining"
    rig.core.shut_down()
    events = rig.read()
    assert endings(events) == [(2, "shutdown"), (1, "done"), (None, "shutdown")]
    assert all(event["retry"] for event in events if event["event"] == "error")
    assert np.array_equal(rig.card.heard[:8000], rendered(SPEECH))


def test_a_lone_daemon_finishes_what_it_has_and_refuses_the_rest():
    with OwnDaemon("--device", "none", "--drain", "600") as daemon, Client(daemon.endpoint, timeout_s=20) as client:
        utterance = client.speak(SPEECH, window=1)
        client.info()
        daemon.process.terminate()
        wait_for(lambda: client.info()["state"] == "draining")
        with pytest.raises(SeamvoxError, match="stopping") as raised:
            client.render(SPEECH)
        assert raised.value.code == "shutdown"
        assert np.array_equal(audio_of(utterance), rendered(SPEECH))
        assert daemon.process.wait(20) == 0
        daemon.start()
        assert np.array_equal(client.render(SPEECH), rendered(SPEECH))


@pytest.mark.parametrize(("drain_s", "second"), [("0.2", None), ("600", signal.SIGTERM), ("600", signal.SIGINT)])
def test_the_time_or_a_second_signal_ends_the_drain(drain_s, second):
    with OwnDaemon("--device", "none", "--drain", drain_s) as daemon, Client(daemon.endpoint, timeout_s=20) as client:
        utterance = client.speak("", more=True)
        client.info()
        daemon.process.terminate()
        if second:
            wait_for(lambda: "draining" in daemon.log)
            daemon.process.send_signal(second)
        assert daemon.process.wait(20) == 0
        with pytest.raises(SeamvoxError, match="stopping"):
            utterance.wait()


def test_haproxy_accepts_the_example():
    result = subprocess.run([needs.program("haproxy"), "-c", "-f", EXAMPLE], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.fixture
def cluster():
    port, *ports = free_ports(4)
    with contextlib.ExitStack() as stack:
        options = ("--device", "none", "--drain", "600", "--bind")
        daemons = [stack.enter_context(OwnDaemon(*options, f"tcp://127.0.0.1:{own}")) for own in ports]
        balancer = stack.enter_context(Balancer("socket", ports, port))
        balancer.wait_for(True, True, True)
        yield f"tcp://127.0.0.1:{port}", daemons, balancer


def test_restarting_each_daemon_loses_no_utterance(cluster):
    endpoint, daemons, balancer = cluster
    expected, instances = rendered(SPEECH), set()

    async def talk(client, restarts):
        while not restarts.done():
            utterance = await client.speak(SPEECH[:2], more=True, window=2, block_ms=50)
            await utterance.append(SPEECH[2:])
            await asyncio.sleep(0.05)
            assert np.array_equal(audio_of([event async for event in utterance]), expected)
            instances.add((await client.info())["instance"])

    def restart_all():
        for index, daemon in enumerate(daemons):
            daemon.process.terminate()
            assert daemon.process.wait(60) == 0
            balancer.wait_for(*(other != index for other in range(3)))
            daemon.start()
            balancer.wait_for(True, True, True)

    async def main():
        async with contextlib.AsyncExitStack() as stack:
            clients = [await stack.enter_async_context(AsyncClient(endpoint, timeout_s=20)) for _ in range(6)]
            instances.update([(await client.info())["instance"] for client in clients])
            restarts = asyncio.create_task(asyncio.to_thread(restart_all))
            await asyncio.gather(restarts, *(talk(client, restarts) for client in clients * 2))

    asyncio.run(main())
    assert len(instances) > 3


def test_killing_a_daemon_ends_only_its_own_utterances_and_the_check_sees_a_drain(cluster):
    endpoint, daemons, balancer = cluster
    with contextlib.ExitStack() as stack:
        with Client(f"tcp://{daemons[0].log.split('tcp://')[1].split(';')[0]}", timeout_s=20) as direct:
            doomed = direct.info()["instance"]
        clients = [stack.enter_context(Client(endpoint, timeout_s=20)) for _ in range(6)]
        utterances = [client.speak(SPEECH, window=1) for client in clients]
        homes = [client.info()["instance"] for client in clients]
        daemons[0].process.kill()
        daemons[1].process.terminate()
        balancer.wait_for(False, False, True)
        assert doomed in homes and daemons[1].process.poll() is None
        for client, utterance, home in zip(clients, utterances, homes, strict=True):
            if home == doomed:
                with pytest.raises(SeamvoxError, match="went away"):
                    utterance.wait()
            else:
                assert np.array_equal(audio_of(utterance), rendered(SPEECH))
            assert np.array_equal(client.render(SPEECH), rendered(SPEECH))
