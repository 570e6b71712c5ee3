// Places the boxes of a tree: children in order, with their parent centred on them.

/** @import { Box } from './layout.js' */
/** @typedef {{ box: Box, children: TreeNode[] }} TreeNode */

const GAP = { siblings: 12, levels: 34 };

/**
 * Each subtree has a band to itself, so nothing overlaps. Gives the size of the whole.
 * @param {TreeNode[]} roots
 * @param {boolean} isSideways Whether it grows to the right, which suits a tree with many leaves.
 */
export function placeTree(roots, isSideways) {
  const [across, along, breadth, depth] =
    /** @type {['x' | 'y', 'x' | 'y', 'width' | 'height', 'width' | 'height']} */ (
      isSideways ? ['y', 'x', 'height', 'width'] : ['x', 'y', 'width', 'height']
    );
  let deepest = 0;

  /** @type {(node: TreeNode, distance: number) => void} */
  const shift = ({ box, children }, distance) => {
    box[across] += distance;
    for (const child of children) shift(child, distance);
  };
  /**
   * Gives where the band ends.
   * @type {(node: TreeNode, start: number, top: number) => number}
   */
  const place = (node, start, top) => {
    const { box, children } = node;
    box[along] = top + box[depth] / 2;
    deepest = Math.max(deepest, top + box[depth]);
    let end = start;
    for (const child of children) end = place(child, end, top + box[depth] + GAP.levels);
    const [first, last] = [
      children[0]?.box[across] ?? start,
      children.at(-1)?.box[across] ?? start,
    ];
    // Sideways, a parent stands beside its first child, as in an outline, and so stays in view.
    box[across] = isSideways ? first : (first + last) / 2;
    const overhang = Math.max(start - (box[across] - box[breadth] / 2), 0);
    if (overhang > 0) shift(node, overhang);
    return Math.max(end + overhang, box[across] + box[breadth] / 2 + GAP.siblings);
  };

  const end = roots.reduce((start, root) => place(root, start, 0), 0) - GAP.siblings;
  return isSideways ? { width: deepest, height: end } : { width: end, height: deepest };
}

/**
 * An arrow of a tree, which leaves from the middle of a side, and so passes no neighbour.
 * @param {Box} from
 * @param {Box} to
 * @param {boolean} isSideways
 */
export function branch(from, to, isSideways) {
  if (isSideways) {
    const [start, end] = [from.x + from.width / 2, to.x - to.width / 2];
    const turn = start + GAP.levels / 3;
    return [
      { x: start, y: from.y },
      { x: turn, y: from.y },
      { x: turn, y: to.y },
      { x: end, y: to.y },
    ];
  }
  const [start, end] = [from.y + from.height / 2, to.y - to.height / 2];
  const turn = start + GAP.levels / 3;
  return [
    { x: from.x, y: start },
    { x: from.x, y: turn },
    { x: to.x, y: turn },
    { x: to.x, y: end },
  ];
}
