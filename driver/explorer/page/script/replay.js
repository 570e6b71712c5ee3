// Works out the frames at one step of a recorded run, from the changes that led there.

import { data } from './data.js';

/** @import { Recording } from './data.js' */

/**
 * @typedef {object} Slot A variable or a temporary.
 * @property {string} name
 * @property {boolean} isArray
 * @property {boolean} isTemporary
 * @property {{ value: string, step: number }[]} cells Each with the step that last changed it.
 */

/**
 * @typedef {object} Frame
 * @property {number} procedure
 * @property {number} line The line of its listing that it is at.
 * @property {number} entered The step at which it began.
 * @property {Map<number, Slot>} slots
 */

/**
 * A recording is short enough to replay from its start, so going back needs nothing more.
 * @param {Recording} recording
 * @param {number} last
 */
export function framesAt(recording, last) {
  const { texts } = data.tables;
  /** @type {Frame[]} */
  const frames = [];
  recording.steps.slice(0, last + 1).forEach(([procedure, line, depth, , changes], step) => {
    if (frames.length > depth) frames.pop();
    if (frames.length < depth) frames.push({ procedure, line, entered: step, slots: new Map() });
    frames[depth - 1].line = line;
    for (const [frame, name, cell, value] of changes) {
      const { slots, entered } = frames[frame];
      // The P-code machine has popped this cell.
      if (texts[value] === '' && slots.delete(name)) continue;
      // Variables are there from the start, and a temporary appears when it is first assigned.
      const [isArray, isTemporary] = [cell !== null, step > entered];
      const slot = slots.get(name) ?? { name: texts[name], isArray, isTemporary, cells: [] };
      slot.cells[cell ?? 0] = { value: texts[value], step: step > entered ? step : -1 };
      slots.set(name, slot);
    }
  });
  return frames;
}

/**
 * @param {Recording} recording
 * @param {number} step
 */
export function outputAt({ steps, output }, step) {
  const written = step < steps.length - 1 ? steps[step][3] : output.length;
  return new TextDecoder().decode(Uint8Array.from(output.slice(0, written)));
}
