// A scrolling list that draws only the rows in view, so that its length does not matter.

import { clamp, html } from './dom.js';
import { update } from './state.js';

/** @import { Span } from './data.js' */

/**
 * @typedef {object} Content
 * @property {number} count
 * @property {number} columns The length of the longest row.
 * @property {(index: number) => HTMLElement} build
 * @property {(row: Element, index: number) => void} paint Shows what is lit.
 * @property {(index: number) => Span | null} spanAt What the keyboard pins on a row.
 */

/** Rows to draw beyond each edge. */
const OVERSCAN = 12;

export class Rows {
  #window = html('div', 'window');
  #extent = html('div', 'extent', this.#window);
  #ruler = html('div', 'ruler');
  /** @type {Content | null} */
  #content = null;
  /** The index of the first row that is drawn. */
  #first = 0;
  #cursor = -1;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    element.append(this.#ruler, this.#extent);
    element.addEventListener('scroll', () => this.#draw());
    element.addEventListener('keydown', (event) => this.#press(event));
    element.addEventListener('pointerdown', (event) => (this.#cursor = this.indexAt(event) ?? -1));
    element.addEventListener('pointerleave', () => update({ hover: null }));
    new ResizeObserver(() => this.#draw()).observe(element);
  }

  /** @param {Content} content */
  show(content) {
    this.#content = content;
    this.#cursor = -1;
    this.#extent.style.setProperty('--rows', `${content.count}`);
    this.#extent.style.setProperty('--columns', `${content.columns}`);
    this.#window.replaceChildren();
    this.#draw();
  }

  paint() {
    [...this.#window.children].forEach((row, offset) => {
      row.classList.toggle('cursor', this.#first + offset === this.#cursor);
      this.#content?.paint(row, this.#first + offset);
    });
  }

  /**
   * Scrolls to the first of these rows, unless one of them is in view.
   * @param {number[]} indices
   */
  reveal(indices) {
    const [top, bottom] = this.inView();
    if (indices.length === 0 || indices.some((it) => top <= it && it + 1 <= bottom)) return;
    this.scrollTo(indices[0] - (bottom - top) / 4);
  }

  /** @param {number} index */
  scrollTo(index) {
    this.element.scrollTop = Math.floor(index) * this.#rowHeight();
    this.#draw();
  }

  /** The top and the bottom edge, in rows. */
  inView() {
    const { scrollTop, clientHeight } = this.element;
    return [scrollTop, scrollTop + clientHeight].map((edge) => edge / this.#rowHeight());
  }

  /** @param {Event} event */
  indexAt(event) {
    const path = event.composedPath();
    const offset = [...this.#window.children].findIndex((row) => path.includes(row));
    return offset < 0 ? null : this.#first + offset;
  }

  #rowHeight() {
    return this.#ruler.getBoundingClientRect().height || 1;
  }

  /** Rows that stay are left alone, so that scrolling keeps any text selected. */
  #draw() {
    if (!this.#content) return;
    const [{ count, build }, [top, bottom], rows] = [this.#content, this.inView(), this.#window];
    const first = clamp(Math.floor(top) - OVERSCAN, 0, count);
    const end = clamp(Math.ceil(bottom) + OVERSCAN, 0, count);
    const drawnEnd = () => this.#first + rows.childElementCount;
    for (; this.#first < first && rows.firstChild; this.#first++) rows.firstChild.remove();
    while (drawnEnd() > end && rows.lastChild) rows.lastChild.remove();
    if (!rows.firstChild) this.#first = first;
    while (this.#first > first) rows.prepend(build(--this.#first));
    while (drawnEnd() < end) rows.append(build(drawnEnd()));
    this.#extent.style.setProperty('--first', `${first}`);
    this.paint();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!move || !this.#content || event.shiftKey) return;
    event.preventDefault();
    const [top, bottom] = this.inView();
    const isInView = top - 1 < this.#cursor && this.#cursor < bottom;
    const next = isInView ? this.#cursor + move : Math.ceil(top);
    this.#cursor = clamp(next, 0, this.#content.count - 1);
    this.scrollTo(clamp(top, Math.ceil(this.#cursor + 2 - (bottom - top)), this.#cursor - 1));
    update({ pin: this.#content.spanAt(this.#cursor) });
  }
}
