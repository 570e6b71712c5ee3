// Relates source ranges to the lines that came from them.

import { allLines, data, reached } from './data.js';
import { state } from './state.js';

/** @import { Data, Line, Pass, Span } from './data.js' */

/** @type {(outer: Span, inner: Span) => boolean} */
export const contains = (outer, inner) => outer[0] <= inner[0] && inner[1] <= outer[1];

/** @type {(span: Span) => number} */
const lengthOf = (span) => span[1] - span[0];

/** @type {WeakMap<Data, { constructs: Span[], statements: Span[] }>} */
const landmarks = new WeakMap();

/** The constructs are all that some pass has a line for. */
function landmarksOfData() {
  const found = landmarks.get(data) ?? {
    constructs: spansIn(reached.filter((pass) => pass.gives !== 'tokens')),
    statements: spansIn(reached.filter((pass) => pass.gives === 'tree').slice(0, 1)),
  };
  landmarks.set(data, found);
  return found;
}

/** @param {Pass[]} passes */
function spansIn(passes) {
  const listings = new Set(passes.flatMap((pass) => pass.results.map((it) => it.plain)));
  const lines = new Set([...listings].flatMap((id) => data.tables.listings[id]));
  const spans = [...lines].map((id) => allLines[id].span).filter((span) => span !== null);
  return [...new Map(spans.map((span) => [`${span}`, span])).values()];
}

/**
 * The shortest of the candidates that share some source with a span.
 * @param {(Span | null)[]} candidates
 * @param {Span} span
 */
function nearestTo(candidates, span) {
  let best = null;
  for (const it of candidates) {
    if (it && it[0] < span[1] && span[0] < it[1] && (!best || lengthOf(it) < lengthOf(best)))
      best = it;
  }
  return best;
}

/**
 * What pointing at a token means: the smallest statement or operation that it is part of.
 * @param {Span} token
 */
export function constructAround(token) {
  return nearestTo(landmarksOfData().constructs, token) ?? token;
}

/** The source that is lit. */
export function inFocus() {
  return state.hover ?? state.pin;
}

/**
 * The lines that some source became. If it has none of its own, as a part of a statement may not,
 * they are those of the nearest thing around it in that statement.
 * @param {Line[]} lines
 * @param {Span | null} source
 * @returns {Line[]}
 */
export function linesFrom(lines, source) {
  if (!source) return [];
  const own = lines.filter(({ span }) => span && contains(source, span));
  if (own.length > 0) return own;
  const spans = lines.map((line) => line.span);
  const [around, statement] = [
    nearestTo(spans, source),
    nearestTo(landmarksOfData().statements, source),
  ];
  if (!around || !statement || !contains(statement, around)) return [];
  return lines.filter(({ span }) => span && contains(span, around) && contains(around, span));
}

/**
 * The index of the source line that holds a byte.
 * @param {number} offset
 */
export function sourceRow(offset) {
  const { lines } = data.source;
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    [low, high] = lines[middle].start <= offset ? [middle, high] : [low, middle - 1];
  }
  return low;
}

/** @param {Span} span */
export function lineNumber(span) {
  return data.source.lines[sourceRow(span[0])]?.number ?? 1;
}

/** For a picture of one procedure: the chosen one, or else the one that was last clicked in. */
export function procedureInFocus() {
  const { procedure, pin } = state;
  const clicked = data.procedures.findLastIndex((it) => pin && contains(it.span, pin));
  return procedure ?? Math.max(clicked, 0);
}
