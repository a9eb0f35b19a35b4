// Seamvox for browsers and Node.js. seamvox.d.mts describes what this exports.

const MAX_BLOCK_SIZE = 1 << 24;

// The C library's snprintf asks for these, and never calls them.
const BAD_DESCRIPTOR = () => 8;
const NO_FILES = { fd_close: BAD_DESCRIPTOR, fd_seek: BAD_DESCRIPTOR, fd_write: BAD_DESCRIPTOR };

async function loadWasm() {
  const url = new URL("seamvox.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that a bundler for browsers leaves it alone
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

function bytesOf(name, data) {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  throw new TypeError(`${name} must be the file's bytes, as a Uint8Array`);
}

function checkWhole(name, value, low, high) {
  if (!Number.isInteger(value) || value < low || value > high)
    throw new RangeError(`${name} must be a whole number from ${low} to ${high}`);
}

/** Returns a function from offsets in UTF-8, which must not go backwards, to offsets in the string. */
function offsetsInString(bytes) {
  let at = 0;
  let index = 0;
  return (offset) => {
    for (; at < offset; at++) index += bytes[at] >= 0xf0 ? 2 : (bytes[at] & 0xc0) === 0x80 ? 0 : 1;
    return index;
  };
}

export class Seamvox {
  #library;
  #marks = []; // of the read in progress

  static async open({ voice, dictionary, wasm } = {}) {
    const files = [bytesOf("voice", voice), bytesOf("dictionary", dictionary)];
    const seamvox = new Seamvox();
    const mark = (...fields) => seamvox.#marks.push(fields);
    const imports = { seamvox: { mark }, wasi_snapshot_preview1: NO_FILES };
    const { instance } = await WebAssembly.instantiate(wasm ?? (await loadWasm()), imports);
    seamvox.#library = instance.exports;
    instance.exports._initialize();
    if (!instance.exports.load(...files.flatMap((bytes) => [seamvox.#copyIn(bytes), bytes.length])))
      throw new Error(seamvox.#lastError());
    return seamvox;
  }

  render(text, options = {}) {
    const blocks = [...this.stream(text, { blockSize: 4096, ...options })];
    const samples = new Int16Array(blocks.reduce((length, block) => length + block.length, 0));
    blocks.reduce((at, block) => (samples.set(block, at), at + block.length), 0);
    return samples;
  }

  *stream(text, { rate = 1, pitch = 0, volume = 0, sampleRate = 16000, blockSize, onMark } = {}) {
    if (typeof text !== "string") throw new TypeError("text must be a string");
    checkWhole("sampleRate", sampleRate, 8000, 48000);
    checkWhole("blockSize", (blockSize ??= Math.round(sampleRate / 50)), 1, MAX_BLOCK_SIZE);
    const library = this.#library;
    const bytes = new TextEncoder().encode(`${text.replaceAll("\0", " ")}\0`);
    const indexOf = offsetsInString(bytes);
    let words, block, utterance;
    try {
      words = this.#copyIn(bytes);
      block = this.#allocate(2 * blockSize);
      utterance = library.start(words, sampleRate, rate, pitch, volume, Boolean(onMark));
      if (!utterance) throw new RangeError(this.#lastError());
      for (let count = blockSize; count === blockSize; ) {
        count = library.svx_read(utterance, block, blockSize);
        const samples = new Int16Array(library.memory.buffer, block, count).slice();
        for (const [isWord, at, from, to] of this.#marks.splice(0)) {
          if (!isWord) onMark({ kind: "phone", at, phone: this.#textAt(from, to) });
          else {
            const [start, end] = [indexOf(from), indexOf(to)];
            onMark({ kind: "word", at, word: text.slice(start, end), start, end });
          }
        }
        if (count) yield samples;
      }
    } finally {
      library.svx_utterance_close(utterance);
      library.free(block);
      library.free(words);
    }
  }

  // The memory moves when it grows, so a view of it is never kept.
  get #memory() {
    return new Uint8Array(this.#library.memory.buffer);
  }

  #allocate(size) {
    const address = this.#library.malloc(size || 1) >>> 0;
    if (!address) throw new RangeError(`there is no memory for ${size} bytes`);
    return address;
  }

  #copyIn(bytes) {
    const address = this.#allocate(bytes.length);
    this.#memory.set(bytes, address);
    return address;
  }

  #textAt(from, to) {
    return new TextDecoder().decode(this.#memory.subarray(from, to));
  }

  #lastError() {
    const address = this.#library.last_error();
    return this.#textAt(address, this.#memory.indexOf(0, address));
  }
}
