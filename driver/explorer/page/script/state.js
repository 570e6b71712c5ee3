// Where the reader is. Every part of the page draws itself from this, and the URL keeps it.

import { data, reached } from './data.js';

/** @import { Pass, Span } from './data.js' */

/**
 * @typedef {object} State
 * @property {Pass} pass
 * @property {Pass | null} base What to compare with, if not the pass before.
 * @property {number | null} procedure Null for all of them.
 * @property {string} view
 * @property {Span | null} pin The source that was clicked.
 * @property {number} step
 * @property {string} analysis
 * @property {number | null} round Null for the fixed point.
 * @property {Span | null} hover The source under the pointer.
 * @property {Span | null} running The source of the recorded run's next instruction.
 * @property {boolean} unfolded Whether the passes that changed nothing are listed.
 */

/** @type {State} */
export const state = { ...placeInUrl(), hover: null, running: null, unfolded: false };

/** @type {[(keyof State)[], () => void][]} */
const watchers = [];

/**
 * Calls `draw` now, and whenever one of these parts changes.
 * @param {(keyof State)[]} keys
 * @param {() => void} draw
 */
export function watch(keys, draw) {
  watchers.push([keys, draw]);
  draw();
}

/** @param {Partial<State>} changes */
export function update(changes) {
  const before = { ...state };
  // What was under the pointer is about to be replaced.
  Object.assign(state, changes.pass || changes.pin ? { hover: null } : {}, changes);
  const after = { ...state };
  const differs = (/** @type {keyof State} */ key) =>
    Array.isArray(after[key]) ? `${after[key]}` !== `${before[key]}` : after[key] !== before[key];
  for (const [keys, draw] of watchers) if (keys.some(differs)) draw();
}

export function keepPlaceInUrl() {
  let timer = 0;
  watch(['pass', 'base', 'procedure', 'view', 'pin', 'step', 'analysis', 'round'], () => {
    // Browsers refuse to change the address at the rate that a held key repeats.
    clearTimeout(timer);
    timer = window.setTimeout(() => history.replaceState(null, '', `#${fragment()}`), 200);
  });
  addEventListener('hashchange', () => update(placeInUrl()));
}

function fragment() {
  const { pass, base, procedure, view, pin, step, analysis, round } = state;
  const fields = new URLSearchParams({ pass: pass.name, view });
  if (base) fields.set('from', base.name);
  if (procedure !== null) fields.set('proc', data.procedures[procedure].path);
  if (pin) fields.set('at', pin.join('-'));
  if (step) fields.set('step', `${step}`);
  if (view === 'analyses') fields.set('analysis', analysis);
  if (view === 'analyses' && round !== null) fields.set('round', `${round}`);
  return fields;
}

function placeInUrl() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const passAt = (/** @type {string} */ key) => reached.find((it) => it.name === fields.get(key));
  const procedure = data.procedures.findIndex((it) => it.path === fields.get('proc'));
  const at = /^(\d+)-(\d+)$/.exec(fields.get('at') ?? '');
  return {
    pass: passAt('pass') ?? reached[0],
    base: passAt('from') ?? null,
    procedure: procedure < 0 ? null : procedure,
    view: fields.get('view') ?? 'changes',
    analysis: fields.get('analysis') ?? 'liveness',
    round: fields.has('round') ? Math.max(0, parseInt(fields.get('round') ?? '') || 0) : null,
    pin: at && /** @type {Span} */ ([Number(at[1]), Number(at[2])]),
    step: Math.max(0, parseInt(fields.get('step') ?? '') || 0),
  };
}
