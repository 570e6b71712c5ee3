// The list of passes, by stage.

import { amountChanged, data, reached } from './data.js';
import { button, byId, fill, html, prose } from './dom.js';
import { state, update, watch } from './state.js';

/** @import { Pass } from './data.js' */

export function setUpPipeline() {
  const unfold = byId('unfold', HTMLInputElement);
  unfold.addEventListener('change', () => update({ unfolded: unfold.checked }));
  watch(['pass', 'procedure', 'unfolded'], () => {
    // In a moment the rest will be there.
    for (const part of [byId('pipeline'), byId('stage')]) part.inert = data.isPartial;
    if (data.isPartial) return;
    const list = byId('passes');
    const hadFocus = list.contains(document.activeElement);
    const stages = new Set(data.passes.map((pass) => pass.stage));
    fill(list, [...stages].map(buildStage));
    unfold.checked = state.unfolded;
    const current = list.querySelector('[aria-current]');
    current?.scrollIntoView({ block: 'nearest' });
    if (hadFocus && current instanceof HTMLElement) current.focus();
  });
}

/**
 * The next pass that is not folded away, forward or back.
 * @param {number} direction
 * @returns {Pass | undefined}
 */
export function neighbour(direction) {
  const listed = reached.filter((pass) => !isFolded(pass));
  return listed[listed.indexOf(state.pass) + direction];
}

/** @param {number} direction */
export function stepPass(direction) {
  update({ pass: neighbour(direction) ?? state.pass });
}

/** @param {Pass} pass */
function isFolded(pass) {
  const { added, removed } = amountChanged(pass, state.procedure);
  return !state.unfolded && pass !== state.pass && added + removed === 0;
}

/** @param {string} stage */
function buildStage(stage) {
  const items = [];
  /** @type {Pass[]} */
  let folded = [];
  for (const pass of [...data.passes.filter((it) => it.stage === stage), null]) {
    if (pass && isFolded(pass)) {
      folded.push(pass);
      continue;
    }
    if (folded.length > 0) items.push(buildFold(folded));
    if (pass) items.push(buildPass(pass));
    folded = [];
  }
  return html('section', 'stage', html('h2', '', stage), ...items);
}

/** @param {Pass[]} passes */
function buildFold(passes) {
  const why = html('em', '', reached.includes(passes[0]) ? 'No change: ' : 'Not reached: ');
  const names = passes.map((pass) => pass.name).join(', ');
  const fold = button('fold', () => update({ unfolded: true }), why, names);
  fold.title = names;
  return fold;
}

/** @param {Pass} pass */
function buildPass(pass) {
  const { added, removed } = amountChanged(pass, state.procedure);
  const amount = html(
    'span',
    'amount',
    added > 0 && html('ins', '', `+${added}`),
    removed > 0 && html('del', '', `−${removed}`),
    added + removed === 0 && (reached.includes(pass) ? 'no change' : 'not reached'),
  );
  const open = () => {
    byId('show-pipeline').ariaExpanded = 'false';
    update({ pass });
  };
  const purpose = html('span', 'purpose', ...prose(pass.purpose));
  const item = button('pass', open, html('span', 'name', pass.name), amount, purpose);
  item.title = pass.purpose;
  item.disabled = !reached.includes(pass);
  // The arrow keys move within the list, so Tab needs only one stop in it.
  item.tabIndex = pass === state.pass ? 0 : -1;
  if (pass === state.pass) item.ariaCurrent = 'step';
  return item;
}
