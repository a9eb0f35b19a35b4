// Plays 16-bit samples, and tells at each frame which moment of them is being heard.

import { RATE_HZ } from "./server.js";

const FADE_S = 0.005;

export class Player {
  #context = null;
  #playing = null;

  /** A browser lets sound start only from a click or a key, so call this before waiting for anything. */
  wake() {
    this.#context ??= new AudioContext();
    this.#context.resume();
  }

  /** `onTime` gets milliseconds from the first sample, and then null. `onEnd` follows unless the sound was stopped. */
  play(buffers, fromMs, onTime, onEnd) {
    this.stop();
    const context = this.#context;
    const buffer = context.createBuffer(1, buffers.reduce((sum, bytes) => sum + bytes.byteLength / 2, 0), RATE_HZ);
    const floats = buffer.getChannelData(0);
    let nFilled = 0;
    for (const samples of buffers.map((bytes) => new DataView(bytes))) {
      for (let at = 0; at < samples.byteLength; at += 2) floats[nFilled++] = samples.getInt16(at, true) / 32768;
    }

    const source = new AudioBufferSourceNode(context, { buffer });
    const fader = new GainNode(context, { gain: 0 });
    const startS = context.currentTime;
    source.connect(fader).connect(context.destination);
    fader.gain.setTargetAtTime(1, startS, FADE_S);
    source.start(startS, fromMs / 1000);
    const playing = (this.#playing = { source, fader, onTime });

    const tick = () => {
      if (this.#playing !== playing) return;
      const ms = fromMs + 1000 * Math.max(0, context.currentTime - startS - (context.outputLatency || 0));
      if (ms >= 1000 * buffer.duration) {
        this.stop();
        return onEnd?.();
      }
      onTime(ms);
      requestAnimationFrame(tick);
    };
    tick();
  }

  stop() {
    if (!this.#playing) return;
    const { source, fader, onTime } = this.#playing;
    this.#playing = null;
    fader.gain.setTargetAtTime(0, this.#context.currentTime, FADE_S);
    source.stop(this.#context.currentTime + 10 * FADE_S);
    onTime(null);
  }
}
