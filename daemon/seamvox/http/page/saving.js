// Hands the user a plan as a file. Each function returns the file's name.

import { RATE_HZ, fetchSound } from "./server.js";

const MAX_NAME_LETTERS = 40;

export async function saveAudio(plan, signal) {
  const sound = new Blob(await fetchSound(plan.voice, plan.maps(), signal));
  return download(plan.text, "wav", new Blob([...wavHeader(sound.size), sound], { type: "audio/wav" }));
}

/** The file is a `speak` message with a phone on each line, as `seamvox say --print-phones` writes it. */
export function savePhones(plan) {
  const lines = plan.maps().map((map, index) => JSON.stringify({ ...map, mark: plan.phones[index].mark }));
  const phones = `[\n    ${lines.join(",\n    ")}\n  ]`;
  const fields = ['"op": "speak"', '"id": 1', `"voice": ${JSON.stringify(plan.voice)}`, `"phones": ${phones}`];
  return download(plan.text, "json", new Blob([`{\n  ${fields.join(",\n  ")}\n}\n`], { type: "application/json" }));
}

/** The parts of a header for 16-bit mono. */
function wavHeader(nBytes) {
  const u16 = (value) => Uint8Array.of(value, value >> 8);
  const u32 = (value) => Uint8Array.of(value, value >> 8, value >> 16, value >> 24);
  const layout = [u16(1), u16(1), u32(RATE_HZ), u32(2 * RATE_HZ), u16(2), u16(16)];
  return ["RIFF", u32(36 + nBytes), "WAVE", "fmt ", u32(16), ...layout, "data", u32(nBytes)];
}

function download(text, ending, blob) {
  const words = text.toLowerCase().replace(/['’]/g, "").match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["speech"];
  const stem = Array.from(words.join("-")).slice(0, MAX_NAME_LETTERS).join("").replace(/-$/, "");
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: `${stem}.${ending}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000); // some browsers read it only after they have asked the user
  return link.download;
}
