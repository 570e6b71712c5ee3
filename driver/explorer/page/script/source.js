// The source pane.

import { data } from './data.js';
import { byId, html } from './dom.js';
import { Rows } from './rows.js';
import { constructAround, contains, inFocus, sourceRow } from './spans.js';
import { state, update, watch } from './state.js';
import { MAX_COLUMNS, colourCode } from './syntax.js';

/** @import { Span } from './data.js' */
/** @typedef {{ text: string, colour: string, span: Span }} Token */

/** @type {WeakMap<Node, Span>} */
const spanOfElement = new WeakMap();

export function setUpSource() {
  const pane = byId('source');
  const rows = new Rows(pane);
  const widths = data.source.lines.map(
    ({ pieces }) => pieces.map(([text]) => text).join('').length,
  );
  const longest = widths.reduce((most, width) => Math.max(most, width), 0);
  rows.show({
    count: widths.length,
    columns: Math.min(longest, MAX_COLUMNS),
    build: buildSourceRow,
    paint: paintSourceRow,
    spanAt: wholeLine,
  });
  document.body.style.setProperty('--source-columns', `${longest}`);

  const pointedAt = (/** @type {Event} */ event) => {
    const [token, row] = [tokenOf(event.target), rows.indexAt(event)];
    return token ? constructAround(token) : row === null ? null : wholeLine(row);
  };
  pane.addEventListener('pointermove', (event) => {
    update({ hover: event.buttons ? null : pointedAt(event) });
  });
  pane.addEventListener('click', (event) => update({ pin: selectedRange() ?? pointedAt(event) }));

  const reveal = (/** @type {Span | null} */ span) => {
    if (!span) return;
    const [first, last] = [sourceRow(span[0]), sourceRow(span[1] - 1)];
    rows.reveal(Array.from({ length: Math.max(last - first, 0) + 1 }, (_, index) => first + index));
  };
  watch(['hover', 'pin', 'running'], () => rows.paint());
  watch(['procedure'], () => {
    if (state.procedure !== null)
      rows.scrollTo(sourceRow(data.procedures[state.procedure].span[0]));
  });
  watch(['pin'], () => reveal(state.pin));
  watch(['running'], () => reveal(state.running && [state.running[0], state.running[0] + 1]));
}

/** @param {number} index */
export function tokensOn(index) {
  const line = data.source.lines[index];
  const pieces = data.source.isCode ? colourCode(line.pieces[0]?.[0] ?? '') : line.pieces;
  const encoder = new TextEncoder();
  let end = line.start;
  return pieces.map(([text, colour]) => {
    const start = end;
    end += encoder.encode(text).length;
    return /** @type {Token} */ ({ text, colour, span: [start, end] });
  });
}

/**
 * @param {number} index
 * @returns {Span | null}
 */
function wholeLine(index) {
  const tokens = tokensOn(index).filter((token) => token.text.trim());
  return tokens.length > 0 ? [tokens[0].span[0], tokens[tokens.length - 1].span[1]] : null;
}

/** @param {number} index */
function buildSourceRow(index) {
  const { number, start } = data.source.lines[index];
  const code = html('span', 'text');
  for (const { text, colour, span } of tokensOn(index)) {
    if (span[0] - start > MAX_COLUMNS) {
      code.append('…');
      break;
    }
    const fault = data.diagnostics.find((it) => text.trim() && contains(it.span, span));
    const element = html('span', `${colour} ${fault?.severity ?? ''}`, text);
    spanOfElement.set(element, span);
    code.append(element);
  }
  const faults = data.diagnostics.filter((it) => sourceRow(it.span[0]) === index);
  const severity = (faults.find((it) => it.severity === 'error') ?? faults[0])?.severity ?? '';
  const sign = html('span', `sign ${severity}`);
  return html('div', 'row', html('span', 'gutter', html('span', 'from', `${number}`), sign), code);
}

/**
 * @param {Element} row
 * @param {number} index
 */
function paintSourceRow(row, index) {
  const [lit, { running }] = [inFocus(), state];
  for (const element of row.querySelectorAll('.text > span')) {
    const span = spanOfElement.get(element);
    element.classList.toggle('lit', Boolean(lit && span && contains(lit, span)));
  }
  row.classList.toggle('touched', row.querySelector('.lit') !== null);
  row.classList.toggle('current', running !== null && sourceRow(running[0]) === index);
}

/**
 * The token that an element stands for. Blanks stand for nothing.
 * @param {EventTarget | null} element
 */
function tokenOf(element) {
  return (
    (element instanceof Element && element.textContent.trim() && spanOfElement.get(element)) || null
  );
}

/**
 * The tokens that the pointer was dragged over.
 * @returns {Span | null}
 */
function selectedRange() {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return null;
  const pieces = [...byId('source').querySelectorAll('.text > span')];
  const ends = pieces
    .filter((it) => selection.containsNode(it, true))
    .flatMap((it) => tokenOf(it) ?? []);
  return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : null;
}
