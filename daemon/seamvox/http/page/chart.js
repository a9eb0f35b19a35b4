// Draws a plan: its pitch curve above, and its phones and words below, along one axis of time.

import { Handles, reveal } from "./handles.js";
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
  #scroller = byId("scroller");
  #isFollowing = false;
  #isChanged = false; // and the handles far from the view have yet to be moved

  /** `onChange(phone, isSettled)` is called when a phone should be heard, and `onRelease()` when a change is over. */
  constructor(onChange, onRelease) {
    const changed = (phone, isSettled) => {
      this.#isFollowing = false;
      this.#isChanged = true;
      this.#draw(true);
      onChange(phone, isSettled);
    };
    const released = () => {
      if (this.#isChanged) this.#draw();
      this.#isChanged = false;
      onRelease();
    };
    this.pitches = new Handles(byId("pitches"), this.#pitchSlider(), changed, released);
    this.lengths = new Handles(byId("lengths"), this.#lengthSlider(), changed, released);
    this.#scroller.addEventListener("scroll", () => this.#draw(true));
    window.addEventListener("resize", () => this.plan && this.#draw());
    // Whoever takes hold of the chart keeps it where they put it.
    for (const type of ["pointerdown", "focusin"]) this.#scroller.addEventListener(type, () => (this.#isFollowing = false));
    this.#scroller.addEventListener("keydown", ({ key }) => (this.#isFollowing &&= !/^(Arrow|Home|End)/.test(key)));
    const wheeled = ({ deltaX, shiftKey }) => (this.#isFollowing &&= !deltaX && !shiftKey);
    this.#scroller.addEventListener("wheel", wheeled, { passive: true });
  }

  show(plan) {
    if (plan === this.plan) return this.#draw();
    if (plan.text !== this.plan?.text) this.#scroller.scrollLeft = 0;
    this.plan = plan;
    const [lowHz, highHz] = plan.pitchRangeHz;
    const stepHz = plan.medianHz > 150 ? 50 : 25;
    const levelsHz = [2, 3, 4, 5, 6, 8, 10, 12].map((n) => n * stepHz);
    this.levelsHz = levelsHz.filter((hz) => lowHz <= hz && hz <= highHz);
    const labels = this.levelsHz.map((hz) => shape("text", { class: "scale", x: AXIS_WIDTH - 6, y: this.y(hz) + 4 }, `${hz} Hz`));
    fill(byId("axis"), AXIS_WIDTH, labels);
    // A short text fills most of the width, up to its last pause, and leaves room to grow.
    this.perMs = clamp((0.85 * this.#scroller.clientWidth) / plan.phones.at(-1).startMs, ...PER_MS_RANGE);
    this.pitches.show(plan.vowels);
    this.lengths.show(plan.phones);
    this.#draw();
  }

  x(ms) {
    return MARGIN + ms * this.perMs;
  }

  y(hz) {
    const semitones = clamp(12 * Math.log2(hz / this.plan.medianHz), -PITCH_RANGE_SEMITONES - 1, PITCH_RANGE_SEMITONES + 1);
    return MARGIN + CURVE_HEIGHT / 2 - semitones * SEMITONE;
  }

  /** A long text has thousands of phones, so only those near the view are drawn. `isHurried` skips far handles too. */
  #draw(isHurried = false) {
    const { scrollLeft, clientWidth } = this.#scroller;
    const [left, right] = [scrollLeft - 2 * clientWidth, scrollLeft + 3 * clientWidth];
    const phones = this.plan.phones.filter((phone) => this.x(phone.startMs + phone.ms) > left && this.x(phone.startMs) < right);
    const width = Math.max(this.x(this.plan.durationMs) + MARGIN, clientWidth);
    fill(byId("drawing"), width, [
      ...this.levelsHz.map((hz) => shape("line", { class: "grid", x2: width, y1: this.y(hz), y2: this.y(hz) })),
      ...this.#words(new Set(phones.map((phone) => phone.word))),
      ...phones.flatMap((phone) => this.#box(phone)),
      ...this.#curves(phones),
    ]);
    for (const handles of [this.pitches, this.lengths]) handles.update((x) => !isHurried || (left < x && x < right));
  }

  /** Scroll to a phone that is out of view. */
  reveal(phone) {
    if (!phone) return;
    const x = this.x(phone.startMs + phone.ms / 2);
    if (!this.#isInView(x)) this.#scroller.scrollLeft = x - this.#scroller.clientWidth / 2;
  }

  /** Scroll along with the playhead, until the user takes over. */
  follow() {
    this.#isFollowing = true;
  }

  /** Go back to the handle that has the focus, or else to the start. */
  stopFollowing() {
    if (!this.#isFollowing) return;
    this.#isFollowing = false;
    if (document.activeElement.matches(".handle")) reveal(document.activeElement);
    else this.#scroller.scrollLeft = 0;
  }

  /** `ms` is null when nothing is playing. */
  showPlayhead(ms) {
    byId("playhead").hidden = ms === null;
    if (ms === null) return;
    const x = this.x(ms);
    byId("playhead").style.translate = `${x}px`;
    if (this.#isFollowing && !this.#isInView(x)) this.#scroller.scrollLeft = x - MARGIN;
  }

  #isInView(x) {
    const { scrollLeft, clientWidth } = this.#scroller;
    return scrollLeft <= x && x <= scrollLeft + clientWidth;
  }

  #words(drawn) {
    const { words, phones } = this.plan;
    const starts = words.map((word) => this.x(phones[word.firstPhone].startMs));
    return words.flatMap((word, index) => {
      if (!drawn.has(word)) return [];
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
  #curves(phones) {
    const trace = (pointsOf, isDrawn) => {
      let path = "";
      let isDown = false;
      for (const phone of phones) {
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
    return {
      label: (vowel) => `Pitch of ${nameOf(vowel)}`,
      read: (vowel) => {
        const [low, high] = this.plan.pitchRangeHz;
        const value = this.plan.pitchHz(vowel);
        return { value, low, high, text: `${Math.round(value)} hertz`, isEdited: vowel.edit.semitones !== 0 };
      },
      place: (vowel) => [this.x(vowel.startMs + vowel.ms / 2), this.y(this.plan.pitchHz(vowel))],
      step: (vowel, nSteps) => this.plan.setSemitones(vowel, vowel.edit.semitones + nSteps),
      drag: (vowel, { semitones }, _dx, dy) => this.plan.setSemitones(vowel, semitones - dy / SEMITONE),
    };
  }

  #lengthSlider() {
    return {
      isSideways: true,
      label: (phone) => `Length of ${nameOf(phone)}`,
      read: (phone) => {
        const [low, high] = this.plan.lengthRangeMs(phone);
        return { value: phone.ms, low, high, text: `${Math.round(phone.ms)} milliseconds`, isEdited: phone.edit.extraMs !== 0 };
      },
      place: (phone) => [this.x(phone.startMs + phone.ms), PHONES_TOP + PHONE_HEIGHT / 2],
      step: (phone, nSteps) => this.plan.setExtraMs(phone, phone.ms - phone.spoken.ms + nSteps * LENGTH_STEP_MS),
      drag: (phone, { extraMs }, dx) => this.plan.setExtraMs(phone, extraMs + dx / this.perMs),
    };
  }
}

/** Screen readers pass over many IPA letters, so a phone is also named by its place in its word. */
function nameOf(phone) {
  if (!phone.word) return "the pause";
  return `${phone.word.text}, phone ${phone.index - phone.word.firstPhone + 1}, ${phone.spoken.p}`;
}
