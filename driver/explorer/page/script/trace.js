// One piece of source through the whole pipeline: its lines after each pass that changed them.

import { data, listing, reached } from './data.js';
import { button, byId, html, prose } from './dom.js';
import { Listing } from './listing.js';
import { linesFrom } from './spans.js';
import { state, update, watch } from './state.js';
import { currentPanel } from './views.js';

/** @import { Line, Pass, Span } from './data.js' */
/** @import { Entry } from './listing.js' */

export function setUpTrace() {
  const list = new Listing(byId('trace-rows'), { showsPin: false });
  watch(['pin', 'view', 'pass'], () => {
    if (currentPanel() !== 'trace') return;
    const { pin } = state;
    const sections = reached.map((pass) => (pin ? sectionOf(pass, pin) : []));
    const entries = sections.flat();
    byId('trace-hint').hidden = entries.length > 0;
    byId('trace-rows').hidden = entries.length === 0;
    list.show(entries);
    list.rows.reveal([sections.slice(0, reached.indexOf(state.pass)).flat().length]);
  });
}

/**
 * @param {Pass} pass
 * @param {Span} source
 * @returns {Entry[]}
 */
function sectionOf(pass, source) {
  const side = (/** @type {'before' | 'after'} */ which) => {
    const listings = pass.results.map((outcome) => listing(outcome[which]));
    return byProcedure(listings, new Set(linesFrom(listings.flat(), source)));
  };
  const [before, after] = [side('before'), side('after')];
  const wording = (/** @type {Line[]} */ lines) => lines.map((it) => it.text.trim()).join('\n');
  if (wording(before) === wording(after)) return [];
  const lines = pass.gives === 'tokens' ? [tokensInARow(after, source)] : after;
  const gone = { heading: () => html('div', 'row gone', 'Nothing is left of it.') };
  const body = lines.length > 0 ? lines.map((line) => ({ line })) : [gone];
  return [{ heading: () => traceHeading(pass) }, ...body, {}];
}

/**
 * Inlining copies code, so where several procedures have some, each share gets a title.
 * @param {Line[][]} listings
 * @param {Set<Line>} wanted
 * @returns {Line[]}
 */
function byProcedure(listings, wanted) {
  const shares = listings.map((lines) => outdented(lines.filter((line) => wanted.has(line))));
  if (shares.filter((lines) => lines.length > 0).length < 2) return shares.flat();
  return shares.flatMap((lines, index) =>
    lines.length > 0 ? [{ text: `# in ${data.procedures[index].path}`, span: null }, ...lines] : [],
  );
}

/** @param {Pass} pass */
function traceHeading(pass) {
  const open = button('name', () => update({ pass, view: 'changes' }), pass.name);
  const purpose = html('span', 'purpose', ...prose(pass.purpose));
  return html('div', `row heading ${pass === state.pass ? 'chosen' : ''}`, open, purpose);
}

/**
 * @param {Line[]} tokens
 * @param {Span} span
 */
function tokensInARow(tokens, span) {
  const lexemes = tokens.filter((it) => it.span).map((it) => it.text.replace(/^\S+\s+/, ''));
  return { text: lexemes.join('  '), span };
}

/** @param {Line[]} lines */
function outdented(lines) {
  const margin = lines.reduce((least, line) => Math.min(least, line.text.search(/\S/)), Infinity);
  return lines.map(({ text, span }) => ({ text: text.slice(margin), span }));
}
