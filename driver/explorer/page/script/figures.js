// The pictures whose shape is fixed: a ring for the interference graph, and a column for a frame.

import { boxAround, measureColumn } from './layout.js';

/** @import { Layout, nodesOf } from './layout.js' */

const RING_GAP = 14;

/**
 * Each register has a hue of its own. A box's second line names its register.
 * @param {ReturnType<typeof nodesOf>} nodes
 * @returns {Layout}
 */
export function layOutRing(nodes) {
  const columnWidth = measureColumn();
  const sizes = nodes.map((node) => boxAround(node.lines, columnWidth));
  const diagonals = sizes.map(({ width, height }) => Math.hypot(width, height) * 0.85 + RING_GAP);
  const around = diagonals.reduce((sum, it) => sum + it, 0);
  const [radius, margin] = [Math.max(around / (2 * Math.PI), 90), Math.max(...diagonals) / 2];
  const homes = [...new Set(nodes.map((node) => node.lines[1]?.text))];

  let passed = 0;
  const boxes = sizes.map((size, index) => {
    const angle = (2 * Math.PI * (passed + diagonals[index] / 2)) / around;
    const home = nodes[index].lines[1]?.text ?? 'spilled';
    passed += diagonals[index];
    return {
      ...size,
      x: margin + radius * (1 + Math.sin(angle)),
      y: margin + radius * (1 - Math.cos(angle)),
      loops: 0,
      part: null,
      // Steps of the golden angle keep neighbouring hues apart.
      hue: home === 'spilled' ? undefined : (homes.indexOf(home) * 137.5) % 360,
    };
  });
  const arrows = nodes.flatMap(({ edges }, from) =>
    edges.map(({ to, back }) => ({
      label: '',
      back,
      isPlain: true,
      points: [boxes[from], boxes[to]],
      x: 0,
      y: 0,
    })),
  );
  return { boxes, arrows, width: 2 * (radius + margin), height: 2 * (radius + margin) };
}

/**
 * Slots with one purpose, which their comment gives, have one hue. The two ends are pointers.
 * @param {ReturnType<typeof nodesOf>} nodes
 * @returns {Layout}
 */
export function layOutColumn(nodes) {
  const columnWidth = measureColumn();
  const sizes = nodes.map((node) => boxAround(node.lines, columnWidth));
  const width = Math.max(...sizes.map((size) => size.width));
  const purposes = nodes.map((node) => node.lines[0].text.split('#')[1]);
  const kinds = [...new Set(purposes)];

  let height = 0;
  const boxes = sizes.map((size, index) => {
    const isSlot = index > 0 && index < nodes.length - 1;
    const hue = isSlot ? (kinds.indexOf(purposes[index]) * 137.5) % 360 : undefined;
    height += size.height;
    return { ...size, width, x: width / 2, y: height - size.height / 2, loops: 0, part: null, hue };
  });
  return { boxes, arrows: [], width, height };
}
