// Finds a place for each box and arrow of a picture. dagre does that for all but trees.

import { allLines, data } from './data.js';
import { colourCode } from './syntax.js';
import { branch, placeTree } from './tidy.js';

/** @import { GraphKind, Line, Piece } from './data.js' */
/** @import { TreeNode } from './tidy.js' */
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
const SIDEWAYS_FROM = { tree: 45, scopes: 6, calls: 12, flow: Infinity, dominators: Infinity };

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
    nodesep: 32,
    ranksep: 40,
    edgesep: 24,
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
  if (!hasCycles) return layOutTree(graph, isSideways);
  dagre.layout(graph);
  const arrows = graph
    .edges()
    .map(({ v, w }) => ({ ...graph.edge(v, w), ...(v === w ? roundTrip(graph.node(v)) : {}) }));
  const { width, height } = graph.graph();
  return { boxes: graph.nodes().map((key) => graph.node(key)), arrows, width, height };
}

/**
 * @param {InstanceType<typeof dagre.graphlib.Graph<any, Box, Arrow>>} graph
 * @param {boolean} isSideways
 * @returns {Layout}
 */
function layOutTree(graph, isSideways) {
  /** @type {Map<string, TreeNode>} */
  const nodes = new Map(graph.nodes().map((key) => [key, { box: graph.node(key), children: [] }]));
  const roots = new Set(nodes.values());
  for (const { v, w } of graph.edges()) {
    const child = nodes.get(w);
    if (child && roots.delete(child)) nodes.get(v)?.children.push(child);
  }
  const size = placeTree([...roots], isSideways);
  const arrows = graph.edges().map(({ v, w }) => {
    const points = branch(graph.node(v), graph.node(w), isSideways);
    return { ...graph.edge(v, w), points, ...points[2] };
  });
  return { boxes: [...nodes.values()].map((node) => node.box), arrows, ...size };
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
