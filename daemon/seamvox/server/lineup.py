"""The order in which utterances may have the sound device."""

import bisect
from collections.abc import Iterator

from seamvox.server.device_stream import DeviceStream


class Lineup:
    """Higher priorities come first, and equals in the order they came."""

    def __init__(self) -> None:
        self._streams: list[DeviceStream] = []

    def __iter__(self) -> Iterator[DeviceStream]:
        return iter(self._streams)

    def add(self, stream: DeviceStream) -> None:
        bisect.insort_right(self._streams, stream, key=_rank)

    def put_first(self, stream: DeviceStream) -> None:
        """Move it ahead of its equals."""
        self.discard(stream)
        bisect.insort_left(self._streams, stream, key=_rank)

    def discard(self, stream: DeviceStream) -> None:
        if stream in self._streams:
            self._streams.remove(stream)

    def ready(self, above: float = float("-inf")) -> Iterator[DeviceStream]:
        """Yield, in order, those with a priority above that one which may be written now.

        One that is paused or starved holds up only its own client's equals, which are the rest of what it is saying.
        """
        held = set()
        for stream in self._streams:
            if stream.priority <= above:
                return
            if (line := (stream.peer, stream.priority)) not in held and not (stream.all_written and stream.spans):
                if stream.can_write and not stream.paused:
                    yield stream
                held.add(line)


def _rank(stream: DeviceStream) -> float:
    return -stream.priority
