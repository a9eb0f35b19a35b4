import asyncio
import time

from hypothesis import given
from hypothesis import strategies as st

from seamvox.http.turns import Turns


@given(
    st.lists(st.integers(10, 99), unique=True, max_size=12),
    st.integers(1, 3),
    st.integers(0, 8),
    st.sets(st.integers(0, 11)),
)
def test_the_earliest_goes_first_and_a_cancelled_task_loses_nobody_a_turn(dues_s, n_at_once, n_loops, leaving):
    turns = Turns(n_at_once)
    now_s = time.monotonic()
    started, working = [], set()

    async def work(due_s):
        async with turns.take(now_s + due_s):
            started.append(due_s)
            working.add(due_s)
            try:
                assert len(working) <= n_at_once
                await asyncio.sleep(0)
            finally:
                working.remove(due_s)

    async def run():
        tasks = [asyncio.create_task(work(due_s)) for due_s in dues_s]
        for _ in range(n_loops):
            await asyncio.sleep(0)
        for index in leaving & set(range(len(tasks))):
            tasks[index].cancel()
        await asyncio.wait_for(asyncio.gather(*(task for index, task in enumerate(tasks) if index not in leaving)), 10)

    asyncio.run(run())
    assert started == sorted(started)
