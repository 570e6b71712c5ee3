// Pans and zooms a picture, by mouse, touch or keys.

import { clamp } from './dom.js';
import { METRICS } from './layout.js';

/** @import { Point } from './layout.js' */

const ZOOM = { least: 0.05, legible: 0.7, natural: 1.15, most: 4, step: 1.25 };
const MARGIN = 20;
const PAN_KEYS = new Map([
  ['ArrowLeft', { x: 60, y: 0 }],
  ['ArrowRight', { x: -60, y: 0 }],
  ['ArrowUp', { x: 0, y: 60 }],
  ['ArrowDown', { x: 0, y: -60 }],
]);
/** A press that moves fewer pixels is a click. */
const DRAG_THRESHOLD = 4;

export class Camera {
  #x = 0;
  #y = 0;
  #scale = 1;
  #size = { width: 1, height: 1 };
  /** @type {Map<number, Point>} */
  #pointers = new Map();

  /**
   * @param {SVGSVGElement} frame
   * @param {SVGGElement} scene
   */
  constructor(frame, scene) {
    this.frame = frame;
    this.scene = scene;
    frame.addEventListener('wheel', (event) => {
      event.preventDefault();
      this.#zoomAt(ZOOM.step ** clamp(-event.deltaY / 100, -1, 1), this.#pointOf(event));
    });
    frame.addEventListener('pointerdown', (it) =>
      this.#pointers.set(it.pointerId, this.#pointOf(it)),
    );
    frame.addEventListener('pointermove', (event) => this.#drag(event));
    for (const type of /** @type {const} */ (['pointerup', 'pointercancel', 'pointerleave'])) {
      frame.addEventListener(type, (event) => this.#pointers.delete(event.pointerId));
    }
    frame.addEventListener('keydown', (event) => this.#press(event));
  }

  /**
   * Shows a new picture whole if it is legible so, and otherwise around its start.
   * @param {{ width: number, height: number }} size
   * @param {Point} start
   */
  open(size, start) {
    this.#size = size;
    this.fit(ZOOM.legible);
    const { clientWidth, clientHeight } = this.frame;
    /** @type {(at: number, length: number, room: number) => number} */
    const around = (at, length, room) =>
      clamp(room / 2 - at * this.#scale, room - MARGIN - length * this.#scale, MARGIN);
    const x = this.#x < 0 ? around(start.x, size.width, clientWidth) : this.#x;
    this.#moveTo(x, this.#y < 0 ? around(start.y, size.height, clientHeight) : this.#y);
  }

  fit(least = ZOOM.least) {
    const [{ width, height }, { clientWidth, clientHeight }] = [this.#size, this.frame];
    const scale = Math.min(
      (clientWidth - 2 * MARGIN) / width,
      (clientHeight - 2 * MARGIN) / height,
    );
    const textSize = parseFloat(getComputedStyle(this.frame).fontSize) / METRICS.font;
    this.#scale = clamp(scale, least * textSize, ZOOM.natural * textSize);
    this.#centre({ x: width / 2, y: height / 2 });
  }

  /** @param {number} steps */
  zoom(steps) {
    const { clientWidth, clientHeight } = this.frame;
    this.#zoomAt(ZOOM.step ** steps, { x: clientWidth / 2, y: clientHeight / 2 });
  }

  /**
   * Moves to the first of these points, unless one of them is in view.
   * @param {Point[]} points
   */
  reveal(points) {
    const isInView = (/** @type {Point} */ point) => {
      const [x, y] = [this.#x + point.x * this.#scale, this.#y + point.y * this.#scale];
      return x > 0 && x < this.frame.clientWidth && y > 0 && y < this.frame.clientHeight;
    };
    if (points.length > 0 && !points.some(isInView)) this.#centre(points[0]);
  }

  /** @param {Point} point */
  #centre({ x, y }) {
    const { clientWidth, clientHeight } = this.frame;
    this.#moveTo(clientWidth / 2 - x * this.#scale, clientHeight / 2 - y * this.#scale);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #moveTo(x, y) {
    [this.#x, this.#y] = [x, y];
    this.scene.setAttribute('transform', `translate(${x} ${y}) scale(${this.#scale})`);
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The point of the frame that stays where it is.
   */
  #zoomAt(factor, { x, y }) {
    const ratio = clamp(this.#scale * factor, ZOOM.least, ZOOM.most) / this.#scale;
    this.#scale *= ratio;
    this.#moveTo(x - (x - this.#x) * ratio, y - (y - this.#y) * ratio);
  }

  /** @param {MouseEvent} event */
  #pointOf({ clientX, clientY }) {
    const { left, top } = this.frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const [from, to] = [this.#pointers.get(event.pointerId), this.#pointOf(event)];
    if (!from) return;
    const distance = (/** @type {Point} */ a, /** @type {Point} */ b) =>
      Math.hypot(a.x - b.x, a.y - b.y);
    if (!this.frame.hasPointerCapture(event.pointerId) && distance(from, to) < DRAG_THRESHOLD)
      return;
    // From here on the frame takes the click too, so that a drag pins nothing.
    this.frame.setPointerCapture(event.pointerId);
    const other = [...this.#pointers.values()].find((point) => point !== from);
    this.#pointers.set(event.pointerId, to);
    if (other) this.#zoomAt(distance(to, other) / (distance(from, other) || 1), other);
    else this.#moveTo(this.#x + to.x - from.x, this.#y + to.y - from.y);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const pan = event.shiftKey && PAN_KEYS.get(event.key);
    const steps = { '+': 1, '=': 1, '-': -1 }[event.key];
    if (steps) this.zoom(steps);
    else if (event.key === '0') this.fit();
    else if (pan) this.#moveTo(this.#x + pan.x, this.#y + pan.y);
    else return;
    event.preventDefault();
  }
}
