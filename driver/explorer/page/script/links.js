// Draws the links between the activation records of a run, as arrows beside them.

import { data } from './data.js';
import { svg } from './dom.js';

/** @import { Frame } from './replay.js' */

/**
 * The latest activation of the procedure that declares this one.
 * @param {Frame[]} frames
 * @param {number} index
 */
function staticLink(frames, index) {
  const parent = data.procedures[frames[index].procedure].path.replace(/\.[^.]*$/, '');
  return frames.findLastIndex(
    (frame, at) => at < index && data.procedures[frame.procedure].path === parent,
  );
}

/**
 * Dynamic links go down the left side, and static links down the right.
 * @param {Frame[]} frames
 * @param {Map<number, HTMLElement>} boxes Of the frames that are on show.
 */
export function drawLinks(frames, boxes) {
  const em = parseFloat(getComputedStyle(document.body).fontSize);
  const arrows = [];
  for (const [index, from] of boxes) {
    for (const [kind, target] of /** @type {const} */ ([
      ['dynamic', index - 1],
      ['static', staticLink(frames, index)],
    ])) {
      const to = boxes.get(target);
      if (!to) continue;
      const side = kind === 'static' ? 1 : -1;
      const x = from.offsetLeft + (side > 0 ? from.offsetWidth : 0);
      const [start, end] = [from.offsetTop + from.offsetHeight - 0.6 * em, to.offsetTop + 0.7 * em];
      const reach = side * em * (index - target > 1 ? 2.4 : 1.5);
      const head = `l${side * 0.5 * em} ${-0.35 * em}m${-side * 0.5 * em} ${0.35 * em}l${side * 0.55 * em} ${0.25 * em}`;
      const d = `M${x} ${start}C${x + reach} ${start} ${x + reach} ${end} ${x} ${end}${head}`;
      arrows.push(svg('path', { class: kind, d, 'data-from': index, 'data-to': target }));
    }
  }
  return svg('svg', { class: 'links', 'aria-hidden': 'true' }, ...arrows);
}
