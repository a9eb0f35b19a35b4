// The page's requests. A failure is an Error whose message is fit to show.

export const RATE_HZ = 24000;

// Both are well within what /page/sound takes at once.
const PIECE_PHONES = 1000;
const PIECE_MS = 500_000;

const NO_ANSWER = "The server does not answer. Is seamvox http still running?";

const byId = (id) => document.getElementById(id);

export const fetchVoices = async (signal) => (await ask("v1/audio/voices", "json", signal)).voices;
export const fetchPlan = (text, voice, signal) => ask("page/plan", "json", signal, { text, voice });

/** Return 16-bit little-endian samples, in one buffer for each piece that `phones` had to be sent in. */
export async function fetchSound(voice, phones, signal) {
  const buffers = [];
  for (const piece of cutAtPauses(phones)) buffers.push(await ask("page/sound", "arrayBuffer", signal, { voice, phones: piece }));
  return buffers;
}

function* cutAtPauses(phones) {
  for (let start = 0; start < phones.length; ) {
    let ms = 0;
    const fitting = phones.slice(start, start + PIECE_PHONES).filter((phone) => (ms += phone.ms) <= PIECE_MS);
    const isLast = start + fitting.length === phones.length;
    const nToPause = isLast ? 0 : fitting.findLastIndex((phone) => phone.p === "_") + 1;
    const piece = fitting.slice(0, nToPause || fitting.length);
    start += piece.length;
    yield piece;
  }
}

/** `kind` is the method of Response that reads the body. With `fields`, the request is a POST. */
async function ask(path, kind, signal, fields) {
  // A real key is ASCII. Anything else would make fetch fail before the server could refuse it.
  const key = byId("key").value.trim().replace(/[^!-~]/g, "?");
  const unanswered = (error) => {
    throw signal.aborted ? error : new Error(NO_ANSWER);
  };
  const response = await fetch(path, {
    method: fields ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) },
    body: JSON.stringify(fields),
    signal,
  }).catch(unanswered);
  if (response.ok) {
    const body = await response[kind]().catch(unanswered);
    signal.throwIfAborted();
    return body;
  }
  if (response.status === 401) {
    byId("key-field").hidden = false;
    byId("key").focus();
    throw new Error(key ? "That API key is wrong." : "This server needs its API key.");
  }
  const message = (await response.json().catch(() => null))?.error?.message; // a proxy's own errors have none
  throw new Error(message ? `That cannot be spoken: ${message}.` : `${NO_ANSWER} The status was ${response.status}.`);
}
