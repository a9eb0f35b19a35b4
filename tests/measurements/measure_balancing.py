"""Restart three daemons behind HAProxy under live streams, and then kill one. Run by hand.

Each stream has its own AsyncClient, speaks sentence after sentence at a player's pace, and checks every sample.
"""

import argparse
import asyncio
import contextlib
import itertools
import os
import random
import time
from collections import Counter

from seamvox import AsyncClient, SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.sentences import new_sentences
from support.haproxy import Balancer, free_ports
from support.rig import rendered

BLOCK_S = 0.2


async def talk(client, scripts, counts, homes):
    await asyncio.sleep(random.uniform(0, 2))
    while True:
        text, expected = random.choice(scripts)
        try:
            if client in homes:
                homes[client] = (await client.info())["instance"]
            pcm, start_s = b"", None
            async for event in await client.speak(text=text, window=2, block_ms=1000 * BLOCK_S):
                if event["event"] == "audio":
                    start_s = start_s or time.monotonic()
                    pcm += event["pcm"]
                    await asyncio.sleep(start_s + len(pcm) / 32_000 - BLOCK_S - time.monotonic())
            counts["whole" if pcm == expected else "wrong"] += 1
        except SeamvoxError as error:
            counts[f"{error.code}, on the {'killed' if homes.get(client) in homes['killed'] else 'wrong'} daemon"] += 1


async def main(n_streams, stack):
    port, *ports = free_ports(4)
    options = ("--device", "none", "--drain", "30", "--bind")
    daemons = [stack.enter_context(OwnDaemon(*options, f"tcp://127.0.0.1:{own}")) for own in ports]
    balancer = stack.enter_context(Balancer("socket", ports, port))
    balancer.wait_for(True, True, True)
    scripts = [(text, rendered(text=text).tobytes()) for text in itertools.islice(new_sentences(), 50)]
    counts, homes = Counter(), {"killed": ()}
    clients = [AsyncClient(f"tcp://127.0.0.1:{port}") for _ in range(n_streams)]
    tasks = [asyncio.create_task(talk(client, scripts, counts, homes)) for client in clients]

    def restart(daemon):
        daemon.process.terminate()
        assert daemon.process.wait() == 0
        daemon.start()
        balancer.wait_for(True, True, True)

    for daemon in daemons:
        await asyncio.sleep(5)
        await asyncio.to_thread(restart, daemon)
        print(f"restarted, load {os.getloadavg()[0]:.1f}: {dict(counts)}")
    homes.update(dict.fromkeys(clients))  # from now on, each stream notes its daemon
    await asyncio.sleep(8)
    async with AsyncClient(f"tcp://127.0.0.1:{ports[0]}") as direct:
        homes["killed"] = [(await direct.info())["instance"]]
    n_doomed = sum(homes[client] in homes["killed"] for client in clients)
    daemons[0].process.kill()
    await asyncio.sleep(8)
    print(f"killed the daemon of {n_doomed} streams: {dict(counts)}")
    for task, client in zip(tasks, clients, strict=True):
        assert task.cancel(), task.result()
        client.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--streams", type=int, default=300)
    with contextlib.ExitStack() as stack:
        asyncio.run(main(parser.parse_args().streams, stack))
