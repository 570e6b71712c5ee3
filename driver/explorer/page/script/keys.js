// The keys that work anywhere. A pane with the focus sees a key first.

import { data } from './data.js';
import { byId } from './dom.js';
import { togglePresentation, toggleSourcePane } from './lecture.js';
import { stepPass } from './pipeline.js';
import { stepRound } from './rounds.js';
import { stepRun } from './run.js';
import { state, update } from './state.js';
import { VIEWS, currentPanel, openView } from './views.js';

export function setUpKeys() {
  addEventListener('keydown', (event) => {
    const action = !belongsElsewhere(event) && actionFor(event.key);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** @param {KeyboardEvent} event */
function belongsElsewhere(event) {
  const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
  if (event.defaultPrevented || altKey || ctrlKey || metaKey || data.isPartial) return true;
  if (target instanceof Element && target.closest('textarea, .cm-editor')) return true;
  if (shiftKey && key.startsWith('Arrow')) return true;
  // A menu keeps only its up and down, so that left and right still work after choosing from it.
  const isVertical = key === 'ArrowUp' || key === 'ArrowDown';
  const owners = isVertical ? 'dialog, select, [type=range], .scrolls' : 'dialog';
  return target instanceof Element && target.closest(owners) !== null;
}

/** @param {string} key */
function actionFor(key) {
  const hasRounds = currentPanel() === 'picture' && state.view === 'analyses';
  const sideways = currentPanel() === 'run' ? stepRun : hasRounds ? stepRound : stepPass;
  const view = VIEWS[Number(key) - 1];
  if (view) return () => openView(view);
  return {
    ArrowLeft: () => sideways(-1),
    ArrowRight: () => sideways(1),
    ArrowUp: () => stepPass(-1),
    ArrowDown: () => stepPass(1),
    // These two are what a presenter's remote control sends.
    PageUp: state.panes ? () => sideways(-1) : undefined,
    PageDown: state.panes ? () => sideways(1) : undefined,
    p: togglePresentation,
    s: toggleSourcePane,
    n: () => byId('next-change').click(),
    '?': () => byId('show-help').click(),
    Escape: () => {
      byId('show-pipeline').ariaExpanded = 'false';
      update({ pin: null, hover: null, value: null });
    },
  }[key];
}
