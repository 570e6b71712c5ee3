// Marks where the chosen variable, temporary or register is defined, and where it is used.

import { data } from './data.js';
import { state, update } from './state.js';

/** @import { Line } from './data.js' */

/** The RISC-V instructions whose first operand is no destination. */
const READS_ONLY = /^(f?s[bhwd]|b[a-z]+|call|j|ret)$/;

/**
 * @param {Event} click
 * @param {number} procedure Each has temporaries of the same names.
 */
export function chooseValue({ target }, procedure) {
  const isWord =
    target instanceof Element && target.childElementCount === 0 && !target.getAttribute('class');
  const name = isWord ? target.textContent : '';
  update({ value: /^[a-z_$][\w$|.]*$/i.test(name) ? { name, procedure } : null });
}

/**
 * @param {Iterable<Element>} words The pieces of one line.
 * @param {string} text
 * @param {number} procedure
 */
export function markValue(words, text, procedure) {
  const name = state.value?.procedure === procedure ? state.value.name : null;
  let isDefinition = name !== null && definedBy(text) === name;
  for (const word of words) {
    const isChosen = word.textContent === name;
    if (isChosen) word.setAttribute('data-value', isDefinition ? 'definition' : 'use');
    else word.removeAttribute('data-value');
    // In `i := i + 1`, only the first defines.
    if (isChosen) isDefinition = false;
  }
}

/** @param {string} line */
function definedBy(line) {
  const assigned = /^\s*(?:(?:var|const) ([\w$|.]+)|([\w$|.]+)(?:[@:][\w.#]+)* :=)/.exec(line);
  const [, mnemonic, first] = /^\s+([a-z][a-z.]*) +%?([\w$|.]+),/.exec(line) ?? [];
  return assigned?.[1] ?? assigned?.[2] ?? (READS_ONLY.test(mnemonic) ? null : first);
}

/**
 * The procedure of each line of a listing, going by their headings.
 * @param {(Line | null | undefined)[]} lines
 */
export function proceduresOf(lines) {
  let procedure = state.procedure ?? 0;
  return lines.map((line) => {
    const span = line && /^[^\s.#L]/.test(line.text) ? line.span : null;
    if (span && state.procedure === null) {
      procedure = Math.max(
        data.procedures.findLastIndex((it) => it.span[0] <= span[0] && span[1] <= it.span[1]),
        0,
      );
    }
    return procedure;
  });
}
