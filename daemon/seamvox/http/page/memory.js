// What the browser keeps across a reload: the form, the steps that can be undone, and every text that has edits.

import { showProblem } from "./notices.js";
import { areEqual, countEdits, tokensOf } from "./sheet.js";

const PREFIX = "seamvox:";
const SHELF_PREFIX = `${PREFIX}text:`;
const N_STORED_STEPS = 50; // on either side of the present one

/** Storage may be forbidden, and then even naming it throws. */
function read(reader) {
  try {
    return reader();
  } catch {
    return null;
  }
}

/** A tab gets back its own value, and a new tab gets the latest of any. */
export const recall = (name) => read(() => JSON.parse(sessionStorage[PREFIX + name] ?? localStorage[PREFIX + name]));

export function remember(name, value) {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(PREFIX + name, JSON.stringify(value));
  } catch {
    // The shelf has the edits too, and tells the user if it cannot keep them.
  }
}

/** Texts that differ only in their spaces share a place. */
const shelfKey = (text) => SHELF_PREFIX + tokensOf(text).join(" ");

export const shelf = {
  find: (text) => read(() => JSON.parse(localStorage[shelfKey(text)])),

  /** The latest comes first. */
  list() {
    const keys = read(() => Object.keys(localStorage).filter((key) => key.startsWith(SHELF_PREFIX))) ?? [];
    const sheets = keys.map((key) => read(() => JSON.parse(localStorage[key])));
    return sheets.filter((sheet) => sheet?.edits).sort((a, b) => b.keptMs - a.keptMs);
  },

  keep({ text, edits }) {
    if (areEqual(edits, this.find(text)?.edits)) return; // or two tabs would echo each other's changes
    try {
      localStorage.setItem(shelfKey(text), JSON.stringify({ text, edits, keptMs: Date.now() }));
    } catch {
      showProblem("This browser’s storage is full or turned off, so save your changes before you leave the page.");
    }
  },

  remove: (text) => read(() => localStorage.removeItem(shelfKey(text))),
};

/** The sheets that Undo and Redo move between. The shelf follows the present one. */
export class Steps {
  #sheets;
  #at;

  constructor(firstText) {
    const stored = recall("steps");
    const isUsable = stored?.sheets?.[stored.at]?.edits;
    this.#sheets = isUsable ? stored.sheets : [{ text: firstText, edits: {} }];
    this.#at = isUsable ? stored.at : 0;
  }

  /** The present sheet, or the one that is `nSteps` later, if there is one. */
  sheet(nSteps = 0) {
    return this.#sheets[this.#at + nSteps];
  }

  record(sheet) {
    if (areEqual(sheet, this.sheet())) return;
    this.#sheets.splice(this.#at + 1, Infinity, sheet);
    this.move(1);
  }

  move(nSteps) {
    const left = this.sheet();
    this.#at += nSteps;
    const sheet = this.sheet();
    if (countEdits(sheet)) shelf.keep(sheet);
    else if (sheet.text === left.text) shelf.remove(sheet.text);
    const first = Math.max(this.#at - N_STORED_STEPS, 0);
    remember("steps", { sheets: this.#sheets.slice(first, this.#at + N_STORED_STEPS + 1), at: this.#at - first });
  }
}
