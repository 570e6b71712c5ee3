// Finds a place for each box and arrow of a picture, with dagre.

import { allLines, data } from './data.js';
import { colourCode } from './syntax.js';

/** @import { GraphKind, Line, Piece } from './data.js' */
/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ line: Line, pieces: Piece[] }} Label */

/**
 * @typedef {object} Box
 * @property {Label[]} labels
 * @property {number} loops How many loops it is in.
 * @property {number | null} part If it stands for another part of the picture, which one.
 * @property {number} [hue]
 * @property {number} x The centre.
 * @property {number} y
 * @property {number} width
 * @property {number} height
 */

/** @typedef {{ label: string, back: boolean, isPlain?: boolean, points: Point[] } & Point} Arrow */
/** @typedef {{ boxes: Box[], arrows: Arrow[], width: number, height: number }} Layout */

export const METRICS = { font: 14, line: 20, padding: 10, verticalPadding: 5 };

/** A larger picture comes in parts, since layout takes more than linear time. */
export const PART_SIZE = 150;
const BOX_COLUMNS = 64;
const BOX_LINES = 60;
/** Past these sizes, a picture that grows downward is too wide, so it grows to the right. */
const SIDEWAYS_FROM = { tree: 60, scopes: 6, calls: 12, flow: Infinity, dominators: Infinity };

/** @param {number} id */
export function nodesOf(id) {
  return data.tables.pictures[id].map((node, index) => {
    const [lines, edges, loops] = data.tables.nodes[node];
    return {
      lines: lines.map((line) => allLines[line]),
      edges: edges.map(([distance, label, back]) => ({ to: index + distance, label, back })),
      loops,
    };
  });
}

/**
 * @param {ReturnType<typeof nodesOf>} nodes
 * @param {GraphKind} kind
 * @param {number} part
 * @returns {Layout}
 */
export function layOut(nodes, kind, part) {
  const hasCycles = kind === 'flow' || kind === 'calls';
  const isSideways = nodes.length >= SIDEWAYS_FROM[kind];
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: isSideways ? 'LR' : 'TB',
    nodesep: hasCycles ? 32 : 10,
    ranksep: 40,
    align: isSideways && !hasCycles ? 'UL' : undefined,
    edgesep: hasCycles ? 24 : 6,
  });
  const columnWidth = measureColumn();
  const partOf = (/** @type {number} */ index) => Math.floor(index / PART_SIZE);
  /** Adds a node, or if it is in another part, a box that leads there. */
  const add = (/** @type {number} */ index, stubKey = `part ${partOf(index)}`) => {
    const other = partOf(index) === part ? null : partOf(index);
    const key = other === null ? `node ${index}` : stubKey;
    if (!graph.hasNode(key)) {
      const stub = { lines: [{ text: `part ${partOf(index) + 1}`, span: null }], loops: 0 };
      const { lines, loops } = other === null ? nodes[index] : stub;
      graph.setNode(key, { ...boxAround(lines, columnWidth), loops, part: other });
    }
    return key;
  };
  nodes.forEach((node, from) => {
    if (partOf(from) === part) add(from);
    for (const { to, label, back } of node.edges) {
      if (partOf(from) !== part && partOf(to) !== part) continue;
      const size = label ? { width: label.length * columnWidth, height: METRICS.line } : {};
      graph.setEdge(add(from), add(to, `beyond ${from} ${label}`), {
        label,
        back,
        labelpos: 'c',
        ...size,
      });
    }
  });
  // A tree has no crossings to remove, and the order of its children matters.
  dagre.layout(graph, { disableOptimalOrderHeuristic: !hasCycles });
  const arrows = graph.edges().map(({ v, w }) => {
    const [arrow, from, to] = [graph.edge(v, w), graph.node(v), graph.node(w)];
    if (from === to) return { ...arrow, ...roundTrip(from) };
    return hasCycles ? arrow : { ...arrow, points: branch(from, arrow.points[1], to, isSideways) };
  });
  const { width, height } = graph.graph();
  return { boxes: graph.nodes().map((key) => graph.node(key)), arrows, width, height };
}

/**
 * An arrow of a tree, which leaves from the middle of a side, and so passes no neighbour.
 * @param {Box} from
 * @param {Point} turn Between the two ranks.
 * @param {Box} to
 * @param {boolean} isSideways
 */
function branch(from, turn, to, isSideways) {
  if (isSideways) {
    const [start, end] = [from.x + from.width / 2, to.x - to.width / 2];
    return [
      { x: start, y: from.y },
      { x: turn.x, y: from.y },
      { x: turn.x, y: to.y },
      { x: end, y: to.y },
    ];
  }
  const [start, end] = [from.y + from.height / 2, to.y - to.height / 2];
  return [
    { x: from.x, y: start },
    { x: from.x, y: turn.y },
    { x: to.x, y: turn.y },
    { x: to.x, y: end },
  ];
}

/**
 * An arrow from a box to itself. dagre leaves room for one, but routes it badly.
 * @param {Box} box
 */
function roundTrip({ x, y, width, height }) {
  const [side, far, reach] = [x + width / 2, x + width / 2 + 36, Math.min(height / 3, 30)];
  const points = [
    { x: side, y: y + reach },
    { x: far, y: y + reach },
    { x: far, y: y - reach },
    { x: side, y: y - reach },
  ];
  return { points, x: far, y };
}

/**
 * @param {Line[]} lines
 * @param {number} columnWidth
 */
export function boxAround(lines, columnWidth) {
  const rest = { text: `  # and ${lines.length - BOX_LINES} more lines`, span: null };
  const shown = lines.length > BOX_LINES + 1 ? [...lines.slice(0, BOX_LINES), rest] : lines;
  // Most characters outside Latin scripts take two columns.
  const columns = (/** @type {Line} */ { text }) =>
    text.slice(0, BOX_COLUMNS).replace(/[\u2e80-\ud7ff]/g, '  ').length;
  return {
    labels: shown.map((line) => ({ line, pieces: colourCode(line.text, BOX_COLUMNS) })),
    width: Math.max(...shown.map(columns)) * columnWidth + 2 * METRICS.padding,
    height: shown.length * METRICS.line + 2 * METRICS.verticalPadding,
  };
}

export function measureColumn() {
  const pen = document.createElement('canvas').getContext('2d');
  if (!pen) return 0.6 * METRICS.font;
  pen.font = `${METRICS.font}px ${getComputedStyle(document.body).getPropertyValue('--mono')}`;
  return pen.measureText('0').width;
}
