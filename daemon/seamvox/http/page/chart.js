// Draws a plan: its pitch curve above, and its phones and words below, along one axis of time.

import { Handles } from "./handles.js";
import { PITCH_RANGE_SEMITONES, clamp } from "./plan.js";

// In pixels.
const MARGIN = 16;
const AXIS_WIDTH = 56;
const CURVE_HEIGHT = 240;
const PHONES_TOP = 2 * MARGIN + CURVE_HEIGHT;
const PHONE_HEIGHT = 44;
const HEIGHT = PHONES_TOP + PHONE_HEIGHT + 30;
const SEMITONE = CURVE_HEIGHT / (2 * PITCH_RANGE_SEMITONES);
const LETTER_WIDTH = 8;
const PER_MS_RANGE = [0.42, 0.7];

const LENGTH_STEP_MS = 10;

const byId = (id) => document.getElementById(id);

function shape(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

function fill(svg, width, shapes) {
  svg.setAttribute("width", width);
  svg.setAttribute("height", HEIGHT);
  svg.replaceChildren(...shapes);
}

export class Chart {
  /** `onChange(phone, isSettled)` is called when a phone has been changed, and should be heard. */
  constructor(plan, onChange) {
    this.plan = plan;
    const [lowHz, highHz] = plan.pitchRangeHz;
    const stepHz = plan.medianHz > 150 ? 50 : 25;
    const levelsHz = [2, 3, 4, 5, 6, 8, 10, 12].map((n) => n * stepHz);
    this.levelsHz = levelsHz.filter((hz) => lowHz <= hz && hz <= highHz);
    const labels = this.levelsHz.map((hz) => shape("text", { class: "scale", x: AXIS_WIDTH - 6, y: this.y(hz) + 4 }, `${hz} Hz`));
    fill(byId("axis"), AXIS_WIDTH, labels);
    // A short text fills most of the width, up to its last pause, and leaves room to grow.
    this.perMs = clamp((0.85 * byId("scroller").clientWidth) / plan.phones.at(-1).startMs, ...PER_MS_RANGE);

    const changed = (phone, isSettled) => {
      this.draw();
      onChange(phone, isSettled);
    };
    this.handles = [
      new Handles(byId("pitches"), plan.vowels, this.#pitchSlider(), changed),
      new Handles(byId("lengths"), plan.phones, this.#lengthSlider(), changed),
    ];
    this.draw();
    byId("scroller").scrollLeft = 0;
  }

  x(ms) {
    return MARGIN + ms * this.perMs;
  }

  y(hz) {
    const semitones = clamp(12 * Math.log2(hz / this.plan.medianHz), -PITCH_RANGE_SEMITONES - 1, PITCH_RANGE_SEMITONES + 1);
    return MARGIN + CURVE_HEIGHT / 2 - semitones * SEMITONE;
  }

  draw() {
    const width = Math.max(this.x(this.plan.durationMs) + MARGIN, byId("scroller").clientWidth);
    fill(byId("drawing"), width, [
      ...this.levelsHz.map((hz) => shape("line", { class: "grid", x2: width, y1: this.y(hz), y2: this.y(hz) })),
      ...this.#words(),
      ...this.plan.phones.flatMap((phone) => this.#box(phone)),
      ...this.#curves(),
    ]);
    for (const handles of this.handles) handles.update();
  }

  /** `ms` is null when nothing is playing. With `follow`, the chart scrolls to keep it in view. */
  showPlayhead(ms, follow) {
    byId("playhead").hidden = ms === null;
    if (ms === null) return;
    const x = this.x(ms);
    byId("playhead").style.translate = `${x}px`;
    const scroller = byId("scroller");
    if (follow && (x < scroller.scrollLeft || x > scroller.scrollLeft + scroller.clientWidth)) {
      scroller.scrollLeft = x - MARGIN;
    }
  }

  #words() {
    const { words, phones } = this.plan;
    const starts = words.map((word) => this.x(phones[word.firstPhone].startMs));
    return words.flatMap((word, index) => {
      const x = starts[index];
      const nFitting = Math.max(1, Math.floor(((starts[index + 1] ?? Infinity) - x) / LETTER_WIDTH));
      const letters = Array.from(word.text);
      const label = letters.length > nFitting ? `${letters.slice(0, nFitting - 1).join("")}…` : word.text;
      return [
        shape("line", { class: "grid", x1: x, x2: x, y1: MARGIN / 2, y2: HEIGHT - 4 }),
        shape("text", { class: "word", x: x + 2, y: HEIGHT - 9 }, label),
      ];
    });
  }

  #box(phone) {
    const x = this.x(phone.startMs);
    const width = phone.ms * this.perMs;
    const box = { class: phone.kind, x: x + 1, y: PHONES_TOP, width: Math.max(width - 2, 0), height: PHONE_HEIGHT, rx: 4 };
    const spellings = phone.kind === "silence" ? [] : [phone.spoken.p, phone.spoken.p.replace(/[ˈˌ]/, "")];
    const symbol = spellings.find((spelling) => spelling.length * LETTER_WIDTH < width) ?? "";
    return [shape("rect", box), shape("text", { class: "symbol", x: x + width / 2, y: PHONES_TOP + 27 }, symbol)];
  }

  /** The curve is dotted where the voice is not sounding, and the voice's own choice stays in view behind it. */
  #curves() {
    const trace = (pointsOf, isDrawn) => {
      let path = "";
      let isDown = false;
      for (const phone of this.plan.phones) {
        isDown &&= isDrawn(phone);
        if (!isDrawn(phone)) continue;
        for (const [position, hz] of pointsOf(phone) ?? []) {
          path += `${isDown ? "L" : "M"}${this.x(phone.startMs + position * phone.ms).toFixed(1)},${this.y(hz).toFixed(1)}`;
          isDown = true;
        }
      }
      return path;
    };
    const isVoiced = (phone) => phone.isVoiced;
    return [
      shape("path", { class: "curve original", d: trace((phone) => phone.spoken.f0, isVoiced) }),
      shape("path", { class: "curve unvoiced", d: trace((phone) => phone.f0, (phone) => phone.kind !== "silence") }),
      shape("path", { class: "curve", d: trace((phone) => phone.f0, isVoiced) }),
    ];
  }

  #pitchSlider() {
    const { plan } = this;
    const [low, high] = plan.pitchRangeHz;
    return {
      label: (vowel) => `Pitch of ${nameOf(vowel)}`,
      read(vowel) {
        const value = plan.pitchHz(vowel);
        return { value, low, high, text: `${Math.round(value)} hertz`, isEdited: Math.abs(vowel.semitones) > 0.01 };
      },
      place: (vowel) => [this.x(vowel.startMs + vowel.ms / 2), this.y(plan.pitchHz(vowel))],
      step: (vowel, nSteps) => plan.setPitch(vowel, plan.pitchHz(vowel) * 2 ** (nSteps / 12)),
      drag: (vowel, hz, _dx, dy) => plan.setPitch(vowel, hz * 2 ** (-dy / SEMITONE / 12)),
    };
  }

  #lengthSlider() {
    const { plan } = this;
    return {
      label: (phone) => `Length of ${nameOf(phone)}`,
      read(phone) {
        const [low, high] = plan.lengthRangeMs(phone);
        const text = `${Math.round(phone.ms)} milliseconds`;
        return { value: phone.ms, low, high, text, isEdited: Math.abs(phone.ms - phone.spoken.ms) >= 1 };
      },
      place: (phone) => [this.x(phone.startMs + phone.ms), PHONES_TOP + PHONE_HEIGHT / 2],
      step: (phone, nSteps) => plan.setLength(phone, phone.ms + nSteps * LENGTH_STEP_MS),
      drag: (phone, ms, dx) => plan.setLength(phone, ms + dx / this.perMs),
    };
  }
}

/** Screen readers pass over many IPA letters, so a phone is also named by its place in its word. */
function nameOf(phone) {
  if (!phone.word) return "the pause";
  return `${phone.word.text}, phone ${phone.index - phone.word.firstPhone + 1}, ${phone.spoken.p}`;
}
