// A sheet is what a person has made: { text, edits }. It is never changed in place, and it suits any voice.
//
// `edits` maps a phone's key to { semitones, extraMs }, which are added to what the voice would do. The key names the
// phone by the token of the text that it belongs to, so an edit can follow its word when the text is changed.

const TOKEN = /[\p{L}\p{M}\p{N}]+(?:['’]\p{L}+)*|\S/gu;

export const countEdits = (sheet) => Object.keys(sheet.edits).length;

export const areEqual = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** Words and signs, without the spaces between them. */
export const tokensOf = (text) => text.match(TOKEN) ?? [];

/** Where each token starts, in code points, as the server counts. */
export const tokenStarts = (text) => Array.from(text.matchAll(TOKEN), ({ index }) => Array.from(text.slice(0, index)).length);

/** `place` counts the token's phones. `sound` keeps the edit from a different phone that comes to stand there. */
export const phoneKey = (token, place, sound) => `${token}:${place}:${sound}`;

/** Return the edits of the words that a new text has kept. A text that is mostly new gets none. */
export function carryOver(sheet, text) {
  const [before, after] = [sheet.text, text].map((each) => tokensOf(each.toLowerCase()));
  const moved = align(before, after);
  const countWords = (tokens) => tokens.filter((token) => /[\p{L}\p{N}]/u.test(token)).length;
  const nKept = countWords(before.filter((_, index) => moved.has(index)));
  if (2 * nKept < Math.min(countWords(before), countWords(after))) return {};
  const edits = {};
  for (const [key, edit] of Object.entries(sheet.edits)) {
    const token = moved.get(parseInt(key));
    if (token !== undefined) edits[key.replace(/^\d+/, token)] = edit;
  }
  return edits;
}

/** Map indexes of `before` to those of `after`, along the longest run of tokens that both have in the same order. */
function align(before, after) {
  const nShared = Array.from({ length: before.length + 1 }, () => new Uint16Array(after.length + 1));
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      nShared[i][j] = before[i] === after[j] ? nShared[i + 1][j + 1] + 1 : Math.max(nShared[i + 1][j], nShared[i][j + 1]);
    }
  }
  const moved = new Map();
  for (let i = 0, j = 0; i < before.length && j < after.length; ) {
    if (before[i] === after[j]) moved.set(i++, j++);
    else if (nShared[i + 1][j] >= nShared[i][j + 1]) i++;
    else j++;
  }
  return moved;
}
