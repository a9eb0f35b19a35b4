// What the page has to tell. Notices stay at the foot of the window, wherever the page is scrolled to.

const SLOW_MS = 400;
const STALLED_MS = 8000;
const STATUS_MS = 8000;

const byId = (id) => document.getElementById(id);
let nWaiting = 0;
let timers = [];
let statusTimer = 0;

export const showProblem = (message) => (byId("problem").textContent = message);

/** It goes away by itself, since it may cover a button. */
export function showStatus(message) {
  byId("status").textContent = message;
  clearTimeout(statusTimer);
  if (message) statusTimer = setTimeout(showStatus, STATUS_MS, "");
}

export function clearNotices() {
  showProblem("");
  showStatus("");
}

/** Run `action(signal)`, and show what goes wrong. Return whether it came to its end. */
export async function attempt(action, signal) {
  const showWaiting = (message) => (byId("waiting").textContent = message);
  if (!nWaiting++) {
    timers = [
      setTimeout(showWaiting, SLOW_MS, "Waiting for the server…"),
      setTimeout(showWaiting, STALLED_MS, "Still waiting for the server. Is seamvox http running? Stop gives up."),
    ];
  }
  try {
    await action(signal);
    return true;
  } catch (error) {
    if (!signal.aborted) showProblem(error.message);
    return false;
  } finally {
    if (!--nWaiting) {
      timers.forEach(clearTimeout);
      showWaiting("");
    }
  }
}
