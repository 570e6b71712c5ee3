// Lines of IR that light up with their source, and light it when they are pointed at.

import { piecesChanged } from './align.js';
import { html } from './dom.js';
import { Rows } from './rows.js';
import { inFocus, lineNumber, linesFrom } from './spans.js';
import { state, update, watch } from './state.js';
import { MAX_COLUMNS, colourCode } from './syntax.js';
import { chooseValue, markValue, proceduresOf } from './values.js';

/** @import { Line } from './data.js' */

/**
 * @typedef {object} Entry
 * @property {Line | null} [line]
 * @property {'added' | 'removed' | 'gap' | 'current' | ''} [mark]
 * @property {Line | null} [partner] The line that it replaces, or that replaces it.
 * @property {() => HTMLElement} [heading] Stands in place of a line.
 */

const SIGNS = { added: '+', removed: '−', current: '▶', gap: '', '': '' };

export class Listing {
  /** @type {Entry[]} */
  #entries = [];
  /** @type {Line[][]} */
  #sides = [];
  /** @type {Set<Line | null | undefined>} */
  #lit = new Set();
  /** @type {number[]} Of each entry. */
  #procedures = [];

  /**
   * @param {HTMLElement} element
   * @param {{ showsPin?: boolean }} [options] Lighting the pin says nothing if all came from it.
   */
  constructor(element, { showsPin = true } = {}) {
    this.rows = new Rows(element);
    this.showsPin = showsPin;
    const spanUnder = (/** @type {Event} */ event) => this.#spanAt(this.rows.indexAt(event) ?? -1);
    element.addEventListener('pointermove', (event) => update({ hover: spanUnder(event) }));
    element.addEventListener('click', (event) => {
      const span = spanUnder(event);
      chooseValue(event, this.#procedures[this.rows.indexAt(event) ?? -1]);
      if (span && getSelection()?.isCollapsed) update({ pin: span });
    });
    watch(['hover', 'pin', 'value'], () => this.#light());
    watch(['pin'], () => this.revealPin());
  }

  /**
   * @param {Entry[]} entries
   * @param {Line[][]} [sides] If the entries mix two listings, each of those.
   */
  show(entries, sides = [entries.flatMap((entry) => entry.line ?? [])]) {
    [this.#entries, this.#sides] = [entries, sides];
    this.#procedures = proceduresOf(entries.map((entry) => entry.line));
    const longest = entries.reduce((most, it) => Math.max(most, it.line?.text.length ?? 0), 0);
    this.rows.show({
      count: entries.length,
      columns: Math.min(longest, MAX_COLUMNS),
      build: (index) => entries[index].heading?.() ?? buildEntry(entries[index]),
      paint: (row, index) => {
        const { line } = entries[index];
        row.classList.toggle('lit', this.#lit.has(line));
        markValue(row.querySelectorAll('.text > *'), line?.text ?? '', this.#procedures[index]);
      },
      spanAt: (index) => (this.showsPin ? this.#spanAt(index) : state.pin),
    });
    this.#light();
  }

  /** Scrolls to what is pinned, and says whether any of it is here. */
  revealPin() {
    const lit = [...this.#entries.keys()].filter((it) => this.#lit.has(this.#entries[it].line));
    if (state.pin) this.rows.reveal(lit);
    return state.pin !== null && lit.length > 0;
  }

  /** @param {number} index */
  #spanAt(index) {
    return this.#entries[index]?.line?.span ?? null;
  }

  #light() {
    const source = this.showsPin ? inFocus() : state.hover;
    this.#lit = new Set(this.#sides.flatMap((lines) => linesFrom(lines, source)));
    this.rows.paint();
  }
}

/** @param {Entry} entry */
function buildEntry({ line, mark = '', partner }) {
  const pieces = colourCode(line?.text ?? '');
  const changed = partner ? piecesChanged(pieces, colourCode(partner.text)) : new Set();
  const code = pieces.map((it) => html(changed.has(it) ? 'mark' : 'span', it[1], it[0]));
  const number = html('span', 'from', line?.span ? `${lineNumber(line.span)}` : '');
  const gutter = html('span', 'gutter', number, html('span', 'sign', SIGNS[mark]));
  return html('div', `row ${mark}`, gutter, html('span', 'text', ...code));
}
