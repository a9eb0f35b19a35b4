// Connects the form, the server, the chart and the player. Typed text reaches the page only as text nodes.

import { Chart } from "./chart.js";
import { Plan } from "./plan.js";
import { Player } from "./player.js";

const REST_MS = 120; // a drag that rests for this long is heard

const byId = (id) => document.getElementById(id);
const player = new Player();
let plan = null;
let chart = null;
let wordElements = new Map();
let underWay = new AbortController();
let restTimer = 0;

async function ask(path, signal, fields) {
  const key = byId("key").value.trim();
  const response = await fetch(path, {
    method: fields ? "POST" : "GET",
    headers: { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${encodeKey(key)}` }) },
    body: JSON.stringify(fields),
    signal,
  }).catch((error) => {
    throw signal.aborted ? error : new Error("The server does not answer. Is seamvox http still running?");
  });
  if (response.ok) return response;
  if (response.status === 401) {
    byId("key-field").hidden = false;
    byId("key").focus();
    throw new Error(key ? "That API key is wrong." : "This server needs its API key.");
  }
  const answer = await response.json().catch(() => null);
  throw new Error(`That cannot be spoken: ${answer?.error?.message ?? response.statusText}.`);
}

/** A real key is ASCII. Anything else would make fetch fail before the server could refuse it. */
const encodeKey = (key) => key.replace(/[^!-~]/g, "?");

function cancel() {
  clearTimeout(restTimer);
  underWay.abort();
}

function stop() {
  cancel();
  player.stop();
}

/** Run `action(signal)` in place of whatever was under way, and show what goes wrong. */
async function attempt(action) {
  cancel();
  const { signal } = (underWay = new AbortController());
  byId("problem").textContent = "";
  try {
    await action(signal);
  } catch (error) {
    if (!signal.aborted) byId("problem").textContent = error.message;
  }
}

async function loadVoices(signal) {
  const { voices } = await (await ask("v1/audio/voices", signal)).json();
  byId("voice").replaceChildren(...voices.map(({ id, language }) => new Option(`${id} (${language})`, id)));
}

/** The changes to a plan last until its text or its voice is changed. */
async function loadPlan(signal) {
  if (!byId("voice").length) await loadVoices(signal);
  const text = byId("text").value;
  const voice = byId("voice").value;
  if (plan?.text === text && plan.voice === voice) return;
  const answer = await (await ask("page/plan", signal, { text, voice })).json();
  if (!answer.phones.length) throw new Error("There is nothing to say in that text.");
  player.stop();
  plan = new Plan(text, voice, answer);
  byId("result").hidden = false;
  showWords();
  chart = new Chart(plan, hearChange);
  byId("status").textContent = "";
}

function showWords() {
  const between = (start, end) => plan.characters.slice(start, end).join("");
  wordElements = new Map();
  const nodes = plan.words.flatMap((word, index) => {
    const element = document.createElement("span");
    element.textContent = word.text;
    wordElements.set(word, element);
    return [between(plan.words[index - 1]?.end ?? 0, word.start), element];
  });
  byId("words").replaceChildren(...nodes, between(plan.words.at(-1)?.end ?? 0));
}

function showTime(ms, follow) {
  chart.showPlayhead(ms, follow);
  const spoken = ms === null ? null : plan.phoneAt(ms).word;
  for (const [word, element] of wordElements) element.classList.toggle("lit", word === spoken);
}

/** Have the server render `phones`, and play them from `firstHeard`. */
async function play(signal, phones, firstHeard = phones[0]) {
  const startMs = phones[0].startMs;
  const fromMs = firstHeard.startMs - startMs;
  const follow = phones === plan.phones; // scrolling under a drag would move the handle away
  const bytes = await (await ask("page/sound", signal, plan.request(phones))).arrayBuffer();
  player.play(bytes, fromMs, (ms) => showTime(ms === null ? null : startMs + ms, follow));
}

function speak() {
  player.wake();
  attempt(async (signal) => {
    if (!byId("text").value.trim()) throw new Error("Type some text first.");
    await loadPlan(signal);
    await play(signal, plan.phones);
  });
}

/** Play from the word before the change to the end of its clause. */
function hearChange(phone, isSettled) {
  player.wake();
  cancel();
  const clause = plan.clauseOf(phone);
  const word = phone.word ?? clause.at(-2)?.word;
  const wordBefore = plan.words[plan.words.indexOf(word) - 1];
  const firstHeard = plan.phones[Math.max(wordBefore?.firstPhone ?? 0, clause[0].index)];
  restTimer = setTimeout(() => attempt((signal) => play(signal, clause, firstHeard)), isSettled ? 0 : REST_MS);
  byId("status").textContent = "";
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak();
});
byId("stop").addEventListener("click", stop);
byId("reset").addEventListener("click", () => {
  if (!plan) return;
  stop();
  plan.reset();
  chart.draw();
  byId("status").textContent = "The pitch and lengths are the voice’s own again.";
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) speak();
});
window.addEventListener("resize", () => chart?.draw());

attempt(async (signal) => {
  await loadVoices(signal);
  if (byId("text").value.trim()) await loadPlan(signal);
});
