import asyncio
import signal

import numpy as np
import pytest

from seamvox import AsyncClient, Client, RequestError, SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon
from support.pulse import wait_for
from support.rig import audio_of, rendered, vowels

HELLO = "h ə l ˈoʊ"


@pytest.fixture(scope="module")
def daemon():
    with OwnDaemon("--device", "none") as daemon:
        yield daemon


@pytest.fixture
def client(daemon, monkeypatch):
    monkeypatch.setenv("SEAMVOX_ENDPOINT", daemon.endpoint)
    with Client(timeout_s=20) as client:
        yield client


def test_render_and_stream_match_the_synthesizer(client):
    assert np.array_equal(client.render(HELLO, rate=np.float32(2)), rendered(HELLO, rate=2))
    assert np.array_equal(np.concatenate(list(client.stream(HELLO, window=1))), rendered(HELLO))
    assert len(client.render("")) == 0
    for fields in ({"sample_rate": 8000, "sample_format": "ulaw"}, {"sample_rate": 44_100}):
        assert np.array_equal(client.render(HELLO, window=1, **fields), rendered(HELLO, **fields))


def test_utterances_may_be_read_in_any_order(client):
    first, second = client.speak("h ə", more=True), client.speak(vowels(3), window=2)
    assert np.array_equal(audio_of(second), rendered(vowels(3)))
    first.append("l ˈoʊ")
    assert np.array_equal(audio_of(first), rendered(HELLO))
    assert first.wait() and second.wait()


def test_poll_takes_what_has_come_and_never_waits(client):
    utterance, events = client.speak("", more=True, window=1), []
    assert list(utterance.poll()) == []
    utterance.append(vowels(1))
    wait_for(lambda: events.extend(utterance.poll()) or events[-1:] == [{"event": "done", "id": utterance.id}])
    assert np.array_equal(audio_of(events), rendered(vowels(1)))


def test_controls_reach_the_daemon(client):
    utterance, events = client.speak(vowels(50), window=1, block_ms=100), []
    for event in utterance:
        events.append(event)
        if event.get("pcm") and event["at"] == 0:
            utterance.set(volume=-96)
            utterance.pause()
            utterance.resume()
        elif event.get("at", 0) > 8000:
            utterance.cancel()
    assert not utterance.wait()
    assert 8000 < len(audio_of(events)) < 16_000 and np.abs(audio_of(events)[6400:]).max() <= 1


def test_errors_are_raised_and_the_client_goes_on(client):
    with pytest.raises(RequestError, match="qq"):
        client.render("h qq")
    with pytest.raises(RequestError, match="set has no place"):
        client.render({1, 2})
    with pytest.raises(SeamvoxError, match="--device none") as raised:
        client.say(HELLO)
    assert raised.value.code == "device" and client.info()["rate"] == 16_000


def test_leaving_a_stream_cancels_it(client):
    blocks = client.stream(vowels(50), window=1)
    next(blocks)
    blocks.close()
    wait_for(lambda: client.stats()["utterances"] == 0)


def test_no_daemon_and_a_wrong_endpoint_are_clear(tmp_path):
    with Client(f"ipc://{tmp_path}/s", timeout_s=0.05) as client, pytest.raises(SeamvoxError, match="seamvox serve"):
        client.render(HELLO)
    with pytest.raises(SeamvoxError, match="closed"):
        client.info()
    with pytest.raises(SeamvoxError, match="need ipc://PATH"):
        Client("7460")


def test_a_client_outlives_a_hang_and_a_crash_and_leaves_no_stale_speech():
    with OwnDaemon("--device", "none") as daemon, Client(daemon.endpoint, timeout_s=1) as client:
        client.info()
        daemon.process.send_signal(signal.SIGSTOP)
        with pytest.raises(SeamvoxError, match="did not answer"):
            client.render(HELLO)
        daemon.process.send_signal(signal.SIGCONT)

        utterance = client.speak(HELLO, more=True)
        client.info()
        daemon.process.kill()
        with pytest.raises(SeamvoxError, match="went away"):
            utterance.wait()
        with pytest.raises(SeamvoxError, match="no daemon"):
            client.speak(HELLO)
        for _ in range(2):  # the second restart passes unseen
            daemon.process.kill()
            daemon.process.wait()
            daemon.start()
            assert np.array_equal(client.render(HELLO), rendered(HELLO))
            assert client.stats()["started"] == 1


def test_a_quiet_utterance_is_not_a_timeout():
    with (
        OwnDaemon("--device", "none", "--append-timeout", "2") as daemon,
        Client(daemon.endpoint, timeout_s=1.5) as client,
        pytest.raises(SeamvoxError, match="no append came"),
    ):
        client.speak(HELLO, more=True).wait()


def test_tasks_share_an_async_client(daemon):
    async def in_pieces(client):
        utterance = await client.speak("h ə", more=True)

        async def append():
            await asyncio.sleep(0.05)
            await utterance.append("l ˈoʊ")

        task = asyncio.create_task(append())
        events = [event async for event in utterance]
        await task
        return audio_of(events)

    async def main():
        async with AsyncClient(daemon.endpoint, timeout_s=60) as client, asyncio.timeout(20):
            stuck = asyncio.create_task(client.render(HELLO, more=True))
            renders = [client.render(HELLO, window=window, block_ms=10) for window in (None, 1, 2, 3)]
            info, *results = await asyncio.gather(client.info(), in_pieces(client), *renders)
            assert info["protocol"] == 1 and all(np.array_equal(result, rendered(HELLO)) for result in results)
            stuck.cancel()
            while (await client.stats())["utterances"]:
                await asyncio.sleep(0.01)

    asyncio.run(main())


def test_an_async_client_waits_without_blocking_and_outlives_its_daemon():
    async def main(daemon):
        async with AsyncClient(daemon.endpoint, timeout_s=20) as client:
            utterance = await client.speak(HELLO, more=True)
            asyncio.get_running_loop().call_later(0.05, daemon.process.kill)
            with pytest.raises(SeamvoxError, match="went away"):
                await utterance.wait()
            render = asyncio.create_task(client.render(HELLO))
            await asyncio.to_thread(daemon.process.wait)
            await asyncio.to_thread(daemon.start)
            assert np.array_equal(await render, rendered(HELLO))

    with OwnDaemon("--device", "none") as daemon:
        asyncio.run(main(daemon))


def test_what_a_daemon_said_before_it_exited_is_not_lost():
    with OwnDaemon("--device", "none") as daemon, Client(daemon.endpoint, timeout_s=20) as client:
        with Client(daemon.endpoint, timeout_s=20) as other:
            utterance = client.speak(HELLO)
            wait_for(lambda: other.stats()["done"])
        daemon.process.terminate()
        daemon.process.wait()
        assert np.array_equal(audio_of(utterance), rendered(HELLO))


def test_a_daemon_with_no_device_cannot_be_watched(daemon, client):
    async def main():
        async with AsyncClient(daemon.endpoint, timeout_s=20) as client:
            await client.watch()

    for watch in (client.watch, lambda: asyncio.run(main())):
        with pytest.raises(SeamvoxError, match="--device none"):
            watch()
