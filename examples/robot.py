"""A robot whose three parts share one voice. Start `seamvox serve`, and then: python robot.py [ENDPOINT]

Each part has its own connection and knows nothing of the others, so each could be a program of its own.
"""

import asyncio
import sys

from seamvox import AsyncClient

ENDPOINT = sys.argv[1] if len(sys.argv) > 1 else None
TOUR = "Welcome to the museum. On your left are the old clocks, and on your right is the garden."
MOUTHS = {"sil": "---", "PP": "===", "FF": "-v-", "aa": "(O)", "E": "(=)", "ih": "<=>", "oh": " O ", "ou": " o "}


async def talker() -> None:
    async with AsyncClient(ENDPOINT) as client:
        async for event in await client.speak(text=TOUR, sink="device"):
            if event["event"] == "paused":
                print(f"\rThe talker was cut off after: {TOUR[: event['end']]}")


async def alarm() -> None:
    await asyncio.sleep(2.5)
    async with AsyncClient(ENDPOINT) as client:
        await client.say(text="Careful! Mind the step.", priority=50, expires_ms=2000)


async def face() -> None:
    shown = {"viseme": "sil", "word": ""}

    def draw(change: dict[str, str]) -> None:
        shown.update(change)
        print(f"\r[ o {MOUTHS.get(shown['viseme'], '<->')} o ]  {shown['word']:<20}", end="", flush=True)

    loop, moves = asyncio.get_running_loop(), list[asyncio.TimerHandle]()
    async with AsyncClient(ENDPOINT) as client:
        async for event in client.watch():
            due_s, change = loop.time() + event["in_ms"] / 1000, event
            if event["kind"] == "stop":  # it takes back all that was told of the time after it
                for move in moves:
                    if move.when() > due_s:
                        move.cancel()
                change = {"viseme": "sil", "word": ""}
            moves = [move for move in moves if move.when() > loop.time()]
            moves.append(loop.call_at(due_s, draw, change))  # a servo would be started a little sooner


async def main() -> None:
    watching = asyncio.create_task(face())
    await asyncio.gather(talker(), alarm())
    watching.cancel()
    print()


asyncio.run(main())
