// The presentation mode: large type, with the view alone or beside the source.

import { byId } from './dom.js';
import { state, update, watch } from './state.js';

export function togglePresentation() {
  update({ panes: state.panes ? 0 : 2 });
}

export function toggleSourcePane() {
  update({ panes: state.panes === 1 ? 2 : 1 });
}

export function setUpLecture() {
  byId('present').addEventListener('click', togglePresentation);
  byId('show-source').addEventListener('click', toggleSourcePane);
  watch(['panes'], () => {
    document.documentElement.classList.toggle('presenting', state.panes > 0);
    document.documentElement.classList.toggle('one-pane', state.panes === 1);
    byId('present').textContent = state.panes ? 'Leave' : 'Present';
    byId('show-source').textContent = state.panes === 1 ? 'Show source' : 'Hide source';
    byId('show-source').hidden = state.panes === 0;
  });
}
