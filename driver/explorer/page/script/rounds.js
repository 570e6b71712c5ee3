// The choice of an analysis, and of a round of its iteration.

import { byId, clamp, fill } from './dom.js';
import { procedureInFocus } from './spans.js';
import { state, update, watch } from './state.js';

const ANALYSES = new Map([
  ['liveness', 'A name is live where some path reads it before assigning it.'],
  ['reaching-definitions', 'A definition reaches as far as its variable is not assigned again.'],
  ['available-expressions', 'Every path has computed these, and not changed their operands since.'],
  ['dominators', 'Every path to a block goes through its dominators.'],
  ['loops', 'A dashed arrow is a back edge, and goes to the header of its loop.'],
]);

/** The pictures of the chosen analysis, and the round that is on show. */
export function chosenRound() {
  const name = ANALYSES.has(state.analysis) ? state.analysis : 'liveness';
  const pictures = state.pass.results[procedureInFocus()].pictures.analyses?.[name] ?? [];
  const last = Math.max(pictures.length - 1, 0);
  return {
    name,
    caption: ANALYSES.get(name),
    pictures,
    last,
    round: Math.min(state.round ?? last, last),
  };
}

/** @param {number} distance */
export function stepRound(distance) {
  const { round, last } = chosenRound();
  update({ round: clamp(round + distance, 0, last) });
}

export function setUpRounds() {
  const menu = byId('analysis', HTMLSelectElement);
  fill(
    menu,
    [...ANALYSES.keys()].map((name) => new Option(name)),
  );
  menu.addEventListener('change', () => update({ analysis: menu.value, round: null }));
  const moves = { 'round-first': -Infinity, 'round-back': -1, 'round-forward': 1 };
  for (const [id, distance] of Object.entries(moves)) {
    byId(id).addEventListener('click', () => stepRound(distance));
  }
  watch(['view', 'pass', 'procedure', 'pin', 'analysis', 'round'], () => {
    const { name, round, last } = chosenRound();
    byId('rounds').hidden = state.view !== 'analyses';
    byId('round-buttons').hidden = last === 0;
    menu.value = name;
    const position = round === 0 ? 'At the start' : `Round ${round} of ${last}`;
    byId('round').textContent =
      last === 0 ? '' : round === last ? `${position}: the fixed point` : position;
  });
}
