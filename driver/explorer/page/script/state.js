// Where the reader is. Every part of the page draws itself from this, and the URL keeps it.

import { data, reached } from './data.js';

/** @import { Pass, Span } from './data.js' */

/**
 * @typedef {object} State
 * @property {Pass} pass
 * @property {string} wanted The name of the pass that was chosen, which errors may keep from running.
 * @property {Pass | null} base What to compare with, if not the pass before.
 * @property {number | null} procedure Null for all of them.
 * @property {string} view
 * @property {Span | null} pin The source that was clicked.
 * @property {{ name: string, procedure: number } | null} value The name that was clicked in some code.
 * @property {number} step
 * @property {string} analysis
 * @property {number | null} round Null for the fixed point.
 * @property {number} panes How many a presentation has, or 0 outside one.
 * @property {Span | null} hover The source under the pointer.
 * @property {Span | null} running The source of the recorded run's next instruction.
 * @property {boolean} unfolded Whether the passes that changed nothing are listed.
 */

/** `followUrl` fills in the rest. */
export const state = /** @type {State} */ ({
  hover: null,
  running: null,
  value: null,
  unfolded: false,
});

/** @type {[(keyof State)[], () => void][]} */
const watchers = [];

/** The names in the URL, which only the data of a later edit may have. */
let named = { from: '', proc: '' };

/**
 * Calls `draw` now, whenever one of these parts changes, and whenever the data does.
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
  if (changes.pass || changes.pin) state.hover = null;
  if (changes.pass) state.wanted = changes.pass.name;
  Object.assign(state, changes);
  if (changes.wanted) state.pass = wantedPass();
  if ('base' in changes && !changes.wanted) named.from = state.base?.name ?? '';
  if ('procedure' in changes && !changes.wanted)
    named.proc = data.procedures[state.procedure ?? -1]?.path ?? '';
  const after = { ...state };
  const differs = (/** @type {keyof State} */ key) =>
    Array.isArray(after[key]) ? `${after[key]}` !== `${before[key]}` : after[key] !== before[key];
  for (const [keys, draw] of watchers) if (keys.some(differs)) draw();
}

/** Draws everything from new data, at the same place by name. */
export function redraw() {
  Object.assign(state, { ...namedParts(), pass: wantedPass(), hover: null, running: null });
  for (const [, draw] of watchers) draw();
}

function wantedPass() {
  const isUnreached = data.passes.some((it) => it.name === state.wanted);
  return (
    reached.find((it) => it.name === state.wanted) ?? reached[isUnreached ? reached.length - 1 : 0]
  );
}

function namedParts() {
  const procedure = data.procedures.findIndex((it) => it.path === named.proc);
  return {
    base: reached.find((it) => it.name === named.from) ?? null,
    procedure: procedure < 0 ? null : procedure,
  };
}

export function followUrl() {
  update(placeInUrl());
  addEventListener('hashchange', () => update(placeInUrl()));
}

export function keepPlaceInUrl() {
  let timer = 0;
  watch(['pass', 'base', 'procedure', 'view', 'pin', 'step', 'analysis', 'round', 'panes'], () => {
    // Browsers refuse to change the address at the rate that a held key repeats.
    clearTimeout(timer);
    timer = window.setTimeout(() => history.replaceState(null, '', `#${fragment()}`), 200);
  });
}

export function fragment() {
  const { wanted, view, pin, step, analysis, round, panes } = state;
  const fields = new URLSearchParams({ pass: wanted, view });
  for (const [key, name] of Object.entries(named)) if (name) fields.set(key, name);
  if (pin) fields.set('at', pin.join('-'));
  if (step) fields.set('step', `${step}`);
  if (view === 'analyses') fields.set('analysis', analysis);
  if (view === 'analyses' && round !== null) fields.set('round', `${round}`);
  if (panes) fields.set('panes', `${panes}`);
  return fields;
}

function placeInUrl() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const number = (/** @type {string} */ key) => Math.max(0, parseInt(fields.get(key) ?? '') || 0);
  const at = /^(\d+)-(\d+)$/.exec(fields.get('at') ?? '');
  named = { from: fields.get('from') ?? '', proc: fields.get('proc') ?? '' };
  return {
    ...namedParts(),
    wanted: fields.get('pass') || reached[0].name,
    view: fields.get('view') ?? 'changes',
    analysis: fields.get('analysis') ?? 'liveness',
    round: fields.has('round') ? number('round') : null,
    pin: at && /** @type {Span} */ ([Number(at[1]), Number(at[2])]),
    step: number('step'),
    panes: Math.min(number('panes'), 2),
  };
}
