// The tabs: the ways to look at a pass, and what to say when a pass cannot be seen in one.

import { data, reached, recordingAfter } from './data.js';
import { button, buttonGroup, byId, fill, html, prose } from './dom.js';
import { state, update, watch } from './state.js';

/** @import { Pass, PictureKind } from './data.js' */
/** @typedef {{ id: string, title: string, panel: string, has: (pass: Pass) => boolean }} View */

/** @type {(id: PictureKind, title: string) => View} */
const pictureView = (id, title) => ({
  id,
  title,
  panel: 'picture',
  has: (pass) => id in pass.pictures || pass.results.some((it) => id in it.pictures),
});

/** @type {View[]} */
export const VIEWS = [
  { id: 'changes', title: 'Changes', panel: 'changes', has: () => true },
  { id: 'trace', title: 'Trace', panel: 'trace', has: () => true },
  pictureView('tree', 'Syntax tree'),
  pictureView('scopes', 'Scopes'),
  pictureView('flow', 'Flow graph'),
  pictureView('dominators', 'Dominators'),
  pictureView('calls', 'Call graph'),
  { id: 'run', title: 'Run', panel: 'run', has: (pass) => recordingAfter(pass) !== undefined },
  pictureView('analyses', 'Analyses'),
  pictureView('interference', 'Interference'),
  pictureView('frame', 'Frame'),
  {
    id: 'assembly',
    title: 'Assembly',
    panel: 'assembly',
    has: (pass) => 'assembly' in pass.results[0].pictures,
  },
];

export function currentView() {
  return VIEWS.find((view) => view.id === state.view) ?? VIEWS[0];
}

export function currentPanel() {
  return currentView().has(state.pass) ? currentView().panel : 'absent';
}

/**
 * Opens a view, at the nearest pass that has it.
 * @param {View} view
 */
export function openView(view) {
  update({ view: view.id, pass: nearestWith(view) ?? state.pass });
}

export function setUpViews() {
  const choices = VIEWS.map((view) => /** @type {[View, string]} */ ([view, view.title]));
  const showChosen = buttonGroup(byId('tabs'), choices, openView);
  watch(['view', 'pass'], () => {
    showChosen(currentView());
    VIEWS.forEach((view, index) => {
      byId('tabs').children[index].classList.toggle('elsewhere', !view.has(state.pass));
    });
    byId('tabs').children[VIEWS.indexOf(currentView())].scrollIntoView({ block: 'nearest' });
    for (const panel of byId('panels').children) {
      panel.toggleAttribute('hidden', panel.id !== currentPanel());
    }
    if (currentPanel() === 'absent') explainAbsence(currentView());
  });
}

/** @param {View} view */
function nearestWith(view) {
  const distance = (/** @type {Pass} */ pass) =>
    Math.abs(reached.indexOf(pass) - reached.indexOf(state.pass));
  return reached.filter(view.has).sort((a, b) => distance(a) - distance(b))[0];
}

/** @param {View} view */
function explainAbsence(view) {
  const nearest = nearestWith(view);
  const everywhere =
    (view.id === 'run' && data.runs.missing) ||
    (!data.isInFull && 'This is too much code for this view. Choose a part with `--dump-proc`.') ||
    (reached.length < data.passes.length
      ? 'Errors stopped the compiler before it had this to show.'
      : view.id === 'analyses' && reached.some((pass) => pass.gives === 'flow graph')
        ? 'These procedures are too large to draw with their sets. `plsc analyse` lists them.'
        : 'This file was made after the passes that have this to show.');
  const here = `There is no “${view.title}” after \`${state.pass.name}\`.`;
  fill(byId('absent'), [
    html('p', '', ...prose(nearest ? here : everywhere)),
    nearest && button('control', () => openView(view), `Go to ${nearest.name}`),
  ]);
}
