// Turns a layout into SVG.

import { svg } from './dom.js';
import { METRICS } from './layout.js';

/** @import { Line } from './data.js' */
/** @import { Arrow, Box, Layout, Point } from './layout.js' */
/** @typedef {{ element: Element, line: Line, box: Box }} Target A line that can be pointed at. */

const CORNER = 12;

/** @param {Layout} layout */
export function drawPicture({ boxes, arrows }) {
  /** @type {Target[]} */
  const targets = [];
  const elements = [...arrows.map(drawArrow), ...boxes.map((box) => drawBox(box, targets))];
  return { element: svg('g', { 'font-size': METRICS.font }, ...elements), targets };
}

/**
 * @param {Box} box
 * @param {Target[]} targets
 */
function drawBox(box, targets) {
  const { labels, loops, part, hue, width, height } = box;
  const rows = labels.map(({ line, pieces }, index) => {
    const top = METRICS.verticalPadding + index * METRICS.line;
    const words = pieces.map(([text, colour]) => svg('tspan', { class: colour }, text));
    const element = svg(
      'g',
      { class: 'line' },
      svg('rect', { x: 4, y: top, width: width - 8, height: METRICS.line, rx: 3 }),
      svg('text', { x: METRICS.padding, y: top + METRICS.line / 2 }, ...words),
    );
    targets.push({ element, line, box });
    return element;
  });
  const badge = { class: 'badge', x: width - METRICS.padding, y: METRICS.line * 0.7 };
  const kind = part !== null ? 'stub' : loops > 0 ? `in-loop depth-${Math.min(loops, 3)}` : '';
  return svg(
    'g',
    { class: `box ${kind}`, transform: `translate(${box.x - width / 2} ${box.y - height / 2})` },
    svg('rect', {
      class: 'outline',
      width,
      height,
      rx: 7,
      ...(hue === undefined ? {} : { style: `--hue: ${hue}` }),
    }),
    ...rows,
    loops > 0 && svg('text', badge, loops > 1 ? `↺ ×${loops}` : '↺'),
  );
}

/** @param {Arrow} arrow */
function drawArrow({ label, back, isPlain, points, x, y }) {
  const head = isPlain ? 'none' : `url(#${back ? 'back-' : ''}arrowhead)`;
  return svg(
    'g',
    { class: back ? 'arrow back' : 'arrow' },
    svg('path', { d: curveThrough(points), 'marker-end': head }),
    label && svg('text', { x, y }, label),
  );
}

/**
 * Joins the points, and rounds off each corner.
 * @param {Point[]} points
 */
function curveThrough(points) {
  const at = (/** @type {Point} */ { x, y }) => `${x} ${y}`;
  const toward = (/** @type {Point} */ { x, y }, /** @type {Point} */ other) => {
    const share = Math.min(0.5, CORNER / Math.hypot(other.x - x, other.y - y));
    return at({ x: x + (other.x - x) * share, y: y + (other.y - y) * share });
  };
  const bends = points.slice(1, -1).map((corner, index) => {
    return `L${toward(corner, points[index])}Q${at(corner)} ${toward(corner, points[index + 2])}`;
  });
  return `M${at(points[0])}${bends.join('')}L${at(points[points.length - 1])}`;
}
