// The phones of a text with their lengths and pitch, and the changes that have been made to them.

import { areEqual, phoneKey, tokenStarts } from "./sheet.js";

export const PITCH_RANGE_SEMITONES = 12; // either side of the voice's usual pitch
const LONGEST_PHONE_MS = 1000;
const SHORTEST_PHONE_MS = 10;
const ENGINE_RANGE_HZ = [30, 1000];
const UNVOICED = ["silence", "stop", "fricative"];
const NO_EDIT = { semitones: 0, extraMs: 0 };

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Plan {
  /** `answer` is the server's, from /page/plan. */
  constructor(text, voice, answer) {
    this.text = text;
    this.voice = voice;
    this.medianHz = answer.median_f0_hz;
    this.characters = Array.from(text); // the server counts code points
    this.words = [];
    const starts = tokenStarts(text);
    let token = 0;
    let place = 0;
    this.phones = answer.phones.map(({ spoken, kind, word, mark }, index) => {
      if (word) this.#addWord(word, index);
      for (; word && starts[token + 1] <= word.start; token++) place = 0;
      const key = phoneKey(token, place++, kind === "vowel" ? kind : spoken.p);
      const isSilent = kind === "silence";
      return { spoken, kind, mark, index, key, word: isSilent ? null : this.words.at(-1), isVoiced: !UNVOICED.includes(kind) };
    });
    this.vowels = this.phones.filter((phone) => phone.kind === "vowel" && phone.spoken.f0);
    this.setEdits({});
  }

  /** One written form, such as $5.50, may be spoken as several words. */
  #addWord({ start, end }, firstPhone) {
    if (start >= (this.words.at(-1)?.end ?? 0)) {
      this.words.push({ start, end, firstPhone, text: this.characters.slice(start, end).join("") });
    }
  }

  /** Edits that fit none of these phones are kept, since they may fit those of another voice. */
  setEdits(edits) {
    this.sheet = { text: this.text, edits };
    for (const phone of this.phones) {
      phone.edit = edits[phone.key] ?? NO_EDIT;
      phone.ms = clamp(phone.spoken.ms + phone.edit.extraMs, ...this.lengthRangeMs(phone));
    }
    this.#update();
  }

  #change(phone, change) {
    const edit = { ...phone.edit, ...change };
    const edits = { ...this.sheet.edits, [phone.key]: edit };
    if (!edit.semitones && !edit.extraMs) delete edits[phone.key];
    this.setEdits(edits);
  }

  get nEdited() {
    return this.phones.filter((phone) => phone.edit !== NO_EDIT).length;
  }

  firstChangedSince(edits) {
    return this.phones.find(({ key, edit }) => !areEqual(edit, edits[key] ?? NO_EDIT));
  }

  lengthRangeMs(phone) {
    return [Math.min(SHORTEST_PHONE_MS, phone.spoken.ms), Math.max(LONGEST_PHONE_MS, phone.spoken.ms)];
  }

  setExtraMs(phone, extraMs) {
    const [low, high] = this.lengthRangeMs(phone).map((ms) => ms - phone.spoken.ms);
    this.#change(phone, { extraMs: Math.round(clamp(extraMs, low, high)) });
  }

  get pitchRangeHz() {
    return [-1, 1].map((side) => this.medianHz * 2 ** ((side * PITCH_RANGE_SEMITONES) / 12));
  }

  /** The pitch in the middle of a vowel. */
  pitchHz(vowel) {
    return middleHz(vowel.spoken.f0) * 2 ** (vowel.edit.semitones / 12);
  }

  setSemitones(vowel, semitones) {
    const [low, high] = this.pitchRangeHz.map((hz) => 12 * Math.log2(hz / middleHz(vowel.spoken.f0)));
    this.#change(vowel, { semitones: Math.round(100 * clamp(semitones, Math.min(low, 0), Math.max(high, 0))) / 100 });
  }

  /** Work out each phone's start and curve. A consonant moves with the vowels on both sides, so the curve stays smooth. */
  #update() {
    let nextVowel = 0;
    this.durationMs = 0;
    for (const phone of this.phones) {
      phone.startMs = this.durationMs;
      this.durationMs += phone.ms;
      const isVowel = phone === this.vowels[nextVowel];
      const before = isVowel ? phone : this.vowels[nextVowel - 1];
      const after = this.vowels[nextVowel];
      phone.f0 = phone.spoken.f0?.map(([position, hz]) => {
        const semitones = shiftBetween(before, after, phone.index + position);
        return [position, clamp(Math.round(10 * hz * 2 ** (semitones / 12)) / 10, ...ENGINE_RANGE_HZ)];
      });
      if (isVowel) nextVowel += 1;
    }
  }

  phoneAt(ms) {
    return this.phones.findLast((phone) => phone.startMs <= ms);
  }

  /** The phones between the pauses on both sides of one, and the pause that ends them. */
  clauseOf({ index }) {
    const isPause = (phone) => phone.kind === "silence";
    const first = this.phones.slice(0, index).findLastIndex(isPause) + 1;
    const last = this.phones.slice(index).find(isPause)?.index ?? this.phones.length - 1;
    return this.phones.slice(first, last + 1);
  }

  /** Phones as the protocol's maps, with their changes. */
  maps(phones = this.phones) {
    return phones.map(({ spoken, ms, f0 }) => ({ ...spoken, ms, f0 }));
  }
}

function middleHz(points) {
  const [from, fromHz] = points.findLast(([position]) => position <= 0.5) ?? points[0];
  const [to, toHz] = points.find(([position]) => position >= 0.5) ?? points.at(-1);
  return to > from ? fromHz + ((toHz - fromHz) * (0.5 - from)) / (to - from) : fromHz;
}

/** `place` counts phones. Either vowel may be missing, at an end of the text. */
function shiftBetween(before, after, place) {
  if (!before || !after || before === after) return (before ?? after)?.edit.semitones ?? 0;
  const share = (place - before.index - 1) / (after.index - before.index - 1);
  return before.edit.semitones + share * (after.edit.semitones - before.edit.semitones);
}
