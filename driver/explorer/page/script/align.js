// Puts two listings side by side, so that each line faces the one that it became.

import { sourceRow } from './spans.js';

/** @import { Line, Piece } from './data.js' */
/** @typedef {[before: Line | null, after: Line | null]} Pair */

/** Past this, two lists count as having nothing in common, which is true enough and quick. */
const MAX_EDITS = 2500;

/**
 * Equal lines anchor the comparison. Between them, lines from the same source line face each other.
 * @param {Line[]} before
 * @param {Line[]} after
 * @returns {Pair[]}
 */
export function align(before, after) {
  const byText = runs(before, after, (line) => line.text);
  return byText.flatMap(([olds, news, match]) => (match ? zip(olds, news) : bySource(olds, news)));
}

/** @param {Pair} pair */
export function isChange([before, after]) {
  return before?.text !== after?.text;
}

/**
 * The pieces of a line that its partner lacks. If that is most of both, marks would say nothing.
 * @param {Piece[]} own
 * @param {Piece[]} other
 */
export function piecesChanged(own, other) {
  const words = (/** @type {Piece[]} */ pieces) => pieces.filter(([text]) => text.trim());
  const [these, those] = [words(own), words(other)];
  const changed = runs(these, those, ([text]) => text).flatMap(([it, , match]) =>
    match ? [] : it,
  );
  const kept = these.length - changed.length;
  return new Set(2 * kept >= Math.min(these.length, those.length) ? changed : []);
}

/**
 * @param {Line[]} before
 * @param {Line[]} after
 */
function bySource(before, after) {
  const aligned = runs(chunks(before), chunks(after), ([line]) => rowOf(line));
  return aligned.flatMap(([olds, news, match]) => {
    if (match) return zip(olds[0], news[0]);
    return [...zip(olds.flat(), []), ...zip([], news.flat())];
  });
}

/** @param {Line} line */
function rowOf({ span }) {
  return span && sourceRow(span[0]);
}

/**
 * Groups the neighbours that come from one source line.
 * @param {Line[]} lines
 */
function chunks(lines) {
  /** @type {Line[][]} */
  const groups = [];
  lines.forEach((line, index) => {
    if (index === 0 || rowOf(line) !== rowOf(lines[index - 1])) groups.push([]);
    groups[groups.length - 1].push(line);
  });
  return groups;
}

/**
 * Cuts two lists into matches of one item each, and what lies between those.
 * @template T
 * @param {T[]} before
 * @param {T[]} after
 * @param {(item: T) => unknown} key
 */
function runs(before, after, key) {
  // Most passes change few lines or nearly all. Leaving out those that cannot match keeps both quick.
  const shared = (/** @type {unknown[]} */ these, /** @type {unknown[]} */ those) => {
    const keys = new Set(those);
    return [...these.keys()].filter((index) => keys.has(these[index]));
  };
  const [oldKeys, newKeys] = [before.map(key), after.map(key)];
  const [olds, news] = [shared(oldKeys, newKeys), shared(newKeys, oldKeys)];
  const edits = Diff.diffArrays(
    olds.map((index) => oldKeys[index]),
    news.map((index) => newKeys[index]),
    { maxEditLength: MAX_EDITS },
  );

  /** @type {[T[], T[], match: boolean][]} */
  const found = [];
  let [oldDone, newDone, oldNext, newNext] = [0, 0, 0, 0];
  const cut = (/** @type {number} */ oldEnd, /** @type {number} */ newEnd, match = false) => {
    if (oldEnd === oldDone && newEnd === newDone) return;
    found.push([before.slice(oldDone, oldEnd), after.slice(newDone, newEnd), match]);
    [oldDone, newDone] = [oldEnd, newEnd];
  };
  for (const { added, removed, count } of edits ?? []) {
    for (let index = 0; !added && !removed && index < count; index++) {
      cut(olds[oldNext + index], news[newNext + index]);
      cut(oldDone + 1, newDone + 1, true);
    }
    if (!added) oldNext += count;
    if (!removed) newNext += count;
  }
  cut(before.length, after.length);
  return found;
}

/**
 * @param {Line[]} before
 * @param {Line[]} after
 * @returns {Pair[]}
 */
function zip(before, after) {
  const length = Math.max(before.length, after.length);
  return Array.from({ length }, (_, index) => [before[index] ?? null, after[index] ?? null]);
}
