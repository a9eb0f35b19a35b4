// Connects the form, the server, the chart and the player.

import { Chart } from "./chart.js";
import { Steps, recall, remember, shelf } from "./memory.js";
import { attempt, clearNotices, showStatus } from "./notices.js";
import { Plan } from "./plan.js";
import { Player } from "./player.js";
import { saveAudio, savePhones } from "./saving.js";
import { fetchPlan, fetchSound, fetchVoices } from "./server.js";
import { areEqual, carryOver, countEdits } from "./sheet.js";
import { Words } from "./words.js";

const REST_MS = 120; // a drag that rests for this long is heard
const LABEL_LETTERS = 80;

const byId = (id) => document.getElementById(id);
const player = new Player();
const words = new Words();
const chart = new Chart(hearChange, recordChange);
const steps = new Steps(byId("text").defaultValue);
let plan = null;
let underWay = new AbortController();
let saving = new AbortController(); // only Stop cancels a save
let restTimer = 0;

function cancel() {
  clearTimeout(restTimer);
  underWay.abort();
}

function stop() {
  cancel();
  player.stop();
  saving.abort();
  saving = new AbortController();
}

/** Run `action(signal)` in place of whatever was under way. Return whether it came to its end. */
function start(action) {
  cancel();
  clearNotices();
  underWay = new AbortController();
  return attempt(action, underWay.signal);
}

async function loadVoices(signal) {
  const voices = await fetchVoices(signal);
  const chosen = recall("voice");
  byId("voice").replaceChildren(...voices.map(({ id, language }) => new Option(`${id} (${language})`, id, false, id === chosen)));
}

/** Draw a sheet in the chosen voice. */
async function show({ text, edits }, signal) {
  if (!byId("voice").length) await loadVoices(signal);
  const voice = byId("voice").value;
  if (plan?.text !== text || plan.voice !== voice) {
    const answer = await fetchPlan(text, voice, signal);
    if (!answer.phones.length) throw new Error("There is nothing to say in that text.");
    player.stop();
    plan = new Plan(text, voice, answer);
    byId("result").hidden = false;
    words.show(plan);
  }
  plan.setEdits(edits);
  chart.show(plan);
}

/** Draw the typed text, with the edits that it had before and, if it `inherits`, those of the words it has kept. */
async function takeText(signal, inherits = true) {
  const text = byId("text").value;
  if (!text.trim()) throw new Error("Type some text first.");
  recordChange();
  const left = steps.sheet();
  const isNew = text !== left.text;
  const edits = isNew ? { ...(inherits && carryOver(left, text)), ...shelf.find(text)?.edits } : left.edits;
  const nDrawnBefore = plan?.nEdited ?? countEdits(left);
  await show({ text, edits }, signal);
  steps.record(plan.sheet);
  showChoices();
  if (isNew && inherits && plan.nEdited < nDrawnBefore) showStatus("Undo brings back the last text, with all its changes.");
}

function recordChange() {
  if (plan) steps.record(plan.sheet);
  showChoices();
}

function showChoices() {
  byId("undo").ariaDisabled = !steps.sheet(-1);
  byId("redo").ariaDisabled = !steps.sheet(1);
  byId("reset").ariaDisabled = !countEdits(steps.sheet());
  const own = shelf.find(steps.sheet().text);
  const texts = shelf.list().map(({ text }) => text).filter((text) => text !== own?.text);
  const label = (text) => Array.from(text).slice(0, LABEL_LETTERS).join("");
  byId("earlier").replaceChildren(byId("earlier")[0], ...texts.map((text) => new Option(label(text), text)));
  byId("earlier").selectedIndex = 0;
  byId("earlier").hidden = !texts.length;
}

/** Another tab's changes to the same text become a step here, so that neither tab writes over the other's. */
function joinOtherTab() {
  const { text, edits } = steps.sheet();
  const kept = shelf.find(text);
  if (!kept || !countEdits(kept) || areEqual(kept.edits, edits)) return;
  steps.record({ text, edits: kept.edits });
  showChoices();
  if (!plan) return;
  plan.setEdits(kept.edits);
  chart.show(plan);
}

function type(text) {
  byId("text").value = text;
  remember("typed", text);
}

/** Undo with -1, and redo with 1. */
function step(nSteps) {
  recordChange();
  const [left, sheet] = [steps.sheet(), steps.sheet(nSteps)];
  if (!sheet) return;
  player.stop();
  start(async (signal) => {
    await show(sheet, signal);
    steps.move(nSteps);
    showChoices();
    if (byId("text").value === left.text) type(sheet.text); // what has been typed since is left alone
    if (sheet.text === left.text) chart.reveal(plan.firstChangedSince(left.edits));
  });
}

function reset() {
  if (!plan || !countEdits(plan.sheet)) return;
  player.stop();
  start(async (signal) => {
    await show({ text: plan.text, edits: {} }, signal);
    recordChange();
    showStatus("The pitch and lengths are the voice’s own again. Undo brings yours back.");
  });
}

/** What has been typed but not spoken goes into the list, and stays there until it is chosen. */
function openEarlier() {
  const typed = byId("text").value;
  if (typed.trim() && typed !== steps.sheet().text && !shelf.find(typed)) shelf.keep({ text: typed, edits: {} });
  const chosen = byId("earlier").value;
  if (!countEdits(shelf.find(chosen) ?? { edits: {} })) shelf.remove(chosen);
  type(chosen);
  showChoices();
  start((signal) => takeText(signal, false));
}

/** Have the server render `phones`, and play them from `firstHeard`. */
async function play(signal, phones, firstHeard, onEnd) {
  const startMs = phones[0].startMs;
  const buffers = await fetchSound(plan.voice, plan.maps(phones), signal);
  const showTime = (ms) => {
    chart.showPlayhead(ms === null ? null : startMs + ms);
    words.light(ms === null ? null : plan.phoneAt(startMs + ms).word);
  };
  player.play(buffers, firstHeard.startMs - startMs, showTime, onEnd);
}

function speak() {
  player.wake();
  start(async (signal) => {
    await takeText(signal);
    await play(signal, plan.phones, plan.phones[0], () => {
      words.rewind();
      chart.stopFollowing();
    });
    chart.follow();
    // The words come last, so that they win in a window too low for both.
    for (const id of ["scroller", "words"]) byId(id).scrollIntoView({ block: "nearest" });
  });
}

/** Play from the word before a changed phone to the end of its clause. */
function hearChange({ index }, isSettled) {
  player.wake();
  cancel();
  const hear = async (signal) => {
    // The change may have cancelled the loading of another voice.
    if (plan.voice !== byId("voice").value) await show(plan.sheet, signal);
    const phone = plan.phones[index] ?? plan.phones.at(-1);
    const clause = plan.clauseOf(phone);
    const word = phone.word ?? clause.at(-2)?.word;
    const wordBefore = plan.words[plan.words.indexOf(word) - 1];
    await play(signal, clause, plan.phones[Math.max(wordBefore?.firstPhone ?? 0, clause[0].index)]);
  };
  if (isSettled) start(hear);
  else restTimer = setTimeout(start, REST_MS, hear);
}

async function save(write) {
  if (await start(takeText)) attempt(async (signal) => showStatus(`Saved as ${await write(plan, signal)}.`), saving.signal);
}

function press(event) {
  if (event.key === "Escape") stop();
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  if (event.key === "Enter") speak();
  // A keyboard with no Latin letters has the shortcuts where an English one does.
  const letter = (/^[ -~]$/.test(event.key) ? event.key : event.code.replace("Key", "")).toLowerCase();
  if ((letter === "z" || letter === "y") && !event.target.matches("textarea, input")) {
    event.preventDefault(); // or the browser would undo typing, wherever the focus is
    step(letter === "y" || event.shiftKey ? 1 : -1);
  }
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak();
});
byId("text").addEventListener("input", () => remember("typed", byId("text").value));
byId("voice").addEventListener("change", () => {
  remember("voice", byId("voice").value);
  player.stop();
  start((signal) => show(steps.sheet(), signal));
});
byId("earlier").addEventListener("change", openEarlier);
byId("stop").addEventListener("click", stop);
byId("undo").addEventListener("click", () => step(-1));
byId("redo").addEventListener("click", () => step(1));
byId("reset").addEventListener("click", reset);
byId("save-audio").addEventListener("click", () => save(saveAudio));
byId("save-phones").addEventListener("click", () => save(savePhones));
document.addEventListener("keydown", press);
window.addEventListener("storage", joinOtherTab);
window.addEventListener("pagehide", recordChange);

byId("text").value = recall("typed") ?? byId("text").value;
showChoices();
start((signal) => show(steps.sheet(), signal));
