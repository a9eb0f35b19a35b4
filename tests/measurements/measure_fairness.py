"""How long one client's awkward text can keep a server from another, in the server's processor time. Run by hand.

The servers run in this process. The daemon answers between any two pieces of work, so each of those is timed. Over HTTP
a second client is timed to its first byte, again and again, with its own share of the work included.
"""

import asyncio
import contextlib
import gc
import socket
import sys
import time

import aiohttp
import msgpack

from seamvox import text
from seamvox.adapters.voices import Voices
from seamvox.http.access import Access
from seamvox.http.app import serving
from support.rig import Rig

TEXTS = "½ * . 1 1, a A. - ( 😀 \u0301 中 $ < <a> &amp; [a]( ` \\frac{ $x^ a/ a@ http://a.b/ _ <think> 1: ' \0".split()
TEXTS += ["* ", " ", "\n", "a ", "| ", "# ", "\u200b"]
MARKUPS = ['<mark name="m"/>', '<break time="0ms"/>', "<s>", "<s/>", "<!---->", "<", '<prosody rate="2">', "½"]
ENOUGH_S = 3  # of speech. Text that makes none is followed to its end.
N_CHARS = 10_000


def awkward(piece, n_chars):
    return f"Hello. {piece * n_chars}"[:n_chars]


def in_daemon(field, piece, sink):
    rig, request = Rig(), msgpack.packb({"op": "speak", "id": 1, "sink": sink, field: awkward(piece, N_CHARS)})
    rig.send("watch", client=b"face")
    start_s = time.thread_time()
    rig.send_frame(request)
    longest_s, wait_s, n_bytes = time.thread_time() - start_s, 0, 0
    while wait_s < 0.1 and n_bytes < ENOUGH_S * 32_000:
        start_s = time.thread_time()
        wait_s = rig.core.work()
        longest_s = max(longest_s, time.thread_time() - start_s)
        if wait_s:
            rig.now_s += 0.005
            rig.card.play(80)
            n_bytes += 160
        n_bytes += sum(len(frame) for frame in rig.queues.pop(b"a", ()) if b"pcm" in frame)
    return 1000 * longest_s


async def over_http(report):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        async with serving(Voices([]), Access(), listener, 8), aiohttp.ClientSession(url) as session:

            async def post(path, body, n_bytes=ENOUGH_S * 48_000):
                async with session.post(path, json=body) as response:
                    with contextlib.suppress(asyncio.IncompleteReadError):
                        await response.content.readexactly(n_bytes)

            gc.freeze()
            for piece in TEXTS:
                speech = {"input": awkward(piece, N_CHARS), "response_format": "pcm"}
                for path, body in [("/v1/audio/speech", speech), ("/page/plan", {"text": speech["input"][:1000]})]:
                    task, longest_s = asyncio.create_task(post(path, body)), 0.0
                    while not task.done():
                        start_s = time.thread_time()
                        await post("/v1/audio/speech", {"input": "Yes.", "response_format": "pcm"}, 1)
                        longest_s = max(longest_s, time.thread_time() - start_s)
                    task.result()
                    report.append((1000 * longest_s, path, piece))


if __name__ == "__main__":
    text.warm_up()
    in_daemon("text", "Hello. ", "client")
    gc.freeze()
    cases = [("text", piece) for piece in TEXTS] + [("ssml", piece) for piece in MARKUPS]
    daemon = [(in_daemon(*case, sink), sink, *case) for case in cases for sink in ("client", "device")]
    asyncio.run(over_http(http := []))
    for name, results in [("The daemon", daemon), ("HTTP", http)]:
        print(f"{name}: the longest waits, of {len(results)} cases")
        print(*(f"  {ms:6.1f} ms  {case}" for ms, *case in sorted(results, reverse=True)[:8]), sep="\n")
    sys.exit(max(daemon + http)[0] > 20)
