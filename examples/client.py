"""Speech from the daemon, block by block: python client.py ENDPOINT | aplay -f S16_LE -r 16000"""

import sys

import msgpack
import zmq

socket = zmq.Context().socket(zmq.DEALER)
socket.connect(sys.argv[1])
socket.send(msgpack.packb({"op": "speak", "id": 1, "phones": "h ə l ˈoʊ _ w ˈɚ l d"}))
while (event := msgpack.unpackb(socket.recv()))["event"] in ("audio", "mark"):
    sys.stdout.buffer.write(event.get("pcm", b""))
sys.exit(event.get("message"))
