// npm install; node say.mjs ENDPOINT "h ə l ˈoʊ" | aplay -f S16_LE -r 16000
import { decode, encode } from "@msgpack/msgpack";
import { Dealer } from "zeromq";

const [endpoint, phones] = process.argv.slice(2);
const socket = new Dealer({ linger: 0, receiveTimeout: 5000 });
const send = (request) => socket.send(encode(request));
socket.connect(endpoint);

// With a window, the daemon stays at most ten blocks ahead of whatever reads our output.
await send({ op: "speak", id: 1, phones, block_ms: 20, window: 10 });
for (;;) {
  const [frame] = await socket.receive().catch(() => {
    console.error(`no daemon answers at ${endpoint}`);
    process.exit(1);
  });
  const event = decode(frame);
  if (event.event === "audio") {
    await new Promise((written) => process.stdout.write(event.pcm, written));
    await send({ op: "credit", id: 1, blocks: 1 });
  } else if (event.event === "mark") {
    console.error(event.at, event.phone ?? event.word ?? event.mark);
  } else {
    if (event.event === "error") {
      console.error(event.message);
      process.exitCode = 1;
    }
    break;
  }
}
socket.close();
