// The errors and warnings, under the source.

import { data } from './data.js';
import { button, byId, counted, fill, html, prose } from './dom.js';
import { lineNumber } from './spans.js';
import { update, watch } from './state.js';

/** @import { Diagnostic, Span } from './data.js' */

export function setUpDiagnostics() {
  watch([], drawDiagnostics);
}

function drawDiagnostics() {
  const tallies = ['error', 'warning'].flatMap((severity) => {
    const count = data.diagnostics.filter((it) => it.severity === severity).length;
    return count > 0 ? counted(count, severity) : [];
  });
  byId('diagnostics').hidden = tallies.length === 0;
  byId('diagnostics-title').textContent = tallies.join(', ');
  const notes = data.notes.map((note) => html('li', 'aside', ...prose(note)));
  fill(byId('diagnostics-list'), [...data.diagnostics.map(describeDiagnostic), ...notes]);
}

/**
 * A line of text about some source, which lights that source.
 * @param {Span} span
 * @param {(Node | string)[]} words
 */
export function linkToSource(span, ...words) {
  const place = html('span', 'place', `line ${lineNumber(span)}`);
  const link = button('link', () => update({ pin: span }), place, html('span', '', ...words));
  link.addEventListener('pointerenter', () => update({ hover: span }));
  link.addEventListener('pointerleave', () => update({ hover: null }));
  return link;
}

/** @param {Diagnostic} diagnostic */
function describeDiagnostic({ severity, code, message, span, label, related, rule, help }) {
  const aside = (/** @type {string} */ text) => html('p', 'aside', ...prose(text));
  return html(
    'li',
    '',
    linkToSource(span, html('strong', severity, `${severity} ${code} `), ...prose(message)),
    label && aside(label),
    ...related.map(([at, text]) => linkToSource(at, ...prose(text))),
    aside(`Rule: ${rule}`),
    help && aside(`Help: ${help}`),
  );
}
