// Before and after a pass, or after any two, with the changes marked and the remarks below.

import { align, isChange } from './align.js';
import { listing, outcomes, reached } from './data.js';
import { linkToSource } from './diagnostics.js';
import { buttonGroup, byId, counted, fill, html, prose } from './dom.js';
import { Listing } from './listing.js';
import { state, update, watch } from './state.js';
import { currentPanel } from './views.js';

/** @import { Pair } from './align.js' */
/** @import { Line, Pass } from './data.js' */
/** @import { Entry } from './listing.js' */
/** @typedef {'split' | 'unified' | 'result'} Arrangement */

const MAX_REMARKS = 200;
/** In ems. In a narrower pane, two listings side by side are too cramped to read. */
const SPLIT_WIDTH = 44;

export function setUpChanges() {
  const [left, right] = [new Listing(byId('before')), new Listing(byId('after'))];
  /** @type {Arrangement | null} */
  let chosen = null;
  /** @type {number[]} The first row of each run of changes. */
  let hunks = [];

  /** @type {() => Arrangement} */
  const fitting = () => {
    const textSize = parseFloat(getComputedStyle(document.body).fontSize);
    return byId('panels').clientWidth < SPLIT_WIDTH * textSize ? 'unified' : 'split';
  };
  let fitted = fitting();
  const draw = () => {
    if (currentPanel() !== 'changes') return;
    const base = state.base ?? reached.find((pass) => pass.name === state.pass.follows);
    const arrangement = base ? (chosen ?? fitted) : 'result';
    const sides = bothSides();
    const pairs = sides.flatMap((side, index) => {
      const spacer = /** @type {Pair[]} */ (index > 0 ? [[null, null]] : []);
      return [...spacer, ...align(base ? side.before : side.after, side.after)];
    });
    const isAlike = base?.gives === state.pass.gives || [base, state.pass].every(givesCode);
    const [removals, additions] = [0, 1].map((side) =>
      pairs.map((it) => entryOf(it, side, isAlike)),
    );
    const entries = {
      split: () => additions,
      unified: () => interleave(removals, additions),
      result: () => additions.filter((entry) => entry.mark !== 'gap'),
    }[arrangement]();

    showArrangement(arrangement);
    byId('changes').dataset.arrangement = arrangement;
    byId('comparison').hidden = !base && reached.length === 1;
    byId('before-title').textContent = base ? `After ${base.name}` : '';
    byId('after-title').textContent =
      arrangement === 'unified' ? `${base?.name} → ${state.pass.name}` : `After ${state.pass.name}`;
    left.show(arrangement === 'split' ? removals : []);
    const both = [sides.flatMap((side) => side.before), sides.flatMap((side) => side.after)];
    right.show(entries, arrangement === 'unified' ? both : undefined);
    drawRemarks();

    hunks = [...entries.keys()].filter((it) => entries[it].mark && !entries[it - 1]?.mark);
    byId('next-change').hidden = hunks.length === 0;
    byId('no-change').hidden = !base || pairs.some(isChange);
    if (!right.revealPin()) right.rows.reveal(hunks);
    left.rows.element.scrollTop = right.rows.element.scrollTop;
  };

  const showArrangement = buttonGroup(
    byId('arrangement'),
    /** @type {[Arrangement, string][]} */ ([
      ['split', 'Split'],
      ['unified', 'Unified'],
      ['result', 'Result'],
    ]),
    (arrangement) => {
      chosen = arrangement;
      draw();
    },
  );
  new ResizeObserver(() => {
    if (fitted === fitting()) return;
    fitted = fitting();
    draw();
  }).observe(byId('panels'));
  byId('next-change').addEventListener('click', () => {
    const [, bottom] = right.rows.inView();
    right.rows.scrollTo((hunks.find((row) => row + 1 > bottom) ?? hunks[0]) - 2);
  });
  scrollTogether(left.rows.element, right.rows.element);
  setUpBaseMenu();
  watch(['pass', 'base', 'procedure', 'view'], draw);
}

/** The two listings of each procedure on show. */
function bothSides() {
  const { pass, base, procedure } = state;
  const earlier = base && outcomes(base, procedure);
  const sides = outcomes(pass, procedure).map((outcome, index) => {
    const other = earlier?.[index][base?.style === pass.style ? 'after' : 'plain'];
    return { before: listing(other ?? outcome.before), after: listing(outcome.after) };
  });
  if (pass.gives !== 'tokens' || base) return sides;
  // The lexer knows nothing of procedures.
  const start = (/** @type {Line} */ token) => token.span?.[0] ?? 0;
  const tokens = sides.flatMap((side) => side.after);
  return [{ before: [], after: tokens.sort((a, b) => start(a) - start(b)) }];
}

/** @param {Pass | undefined} pass */
function givesCode(pass) {
  return pass?.gives === 'linear code' || pass?.gives === 'flow graph';
}

/**
 * @param {Pair} pair
 * @param {number} side
 * @param {boolean} isAlike Whether the two sides have one notation, so that words can be compared.
 * @returns {Entry}
 */
function entryOf(pair, side, isAlike) {
  const line = pair[side];
  if (!isChange(pair)) return { line };
  if (!line) return { mark: 'gap' };
  return { line, mark: side ? 'added' : 'removed', partner: isAlike ? pair[1 - side] : null };
}

/**
 * One column, in which what a line became follows that line.
 * @param {Entry[]} removals
 * @param {Entry[]} additions
 */
function interleave(removals, additions) {
  const rows = additions.flatMap((entry, index) => (entry.mark ? [removals[index], entry] : entry));
  return rows.filter((entry) => entry.mark !== 'gap');
}

/** @param {HTMLElement[]} panes */
function scrollTogether(...panes) {
  let agreed = 0;
  panes.forEach((pane, index) => {
    pane.addEventListener('scroll', () => {
      // Answering the other pane's echo would cut a smooth scroll short.
      if (pane.offsetParent === null || pane.scrollTop === agreed) return;
      agreed = panes[1 - index].scrollTop = pane.scrollTop;
    });
  });
}

function setUpBaseMenu() {
  const menu = byId('base', HTMLSelectElement);
  watch([], () =>
    fill(menu, [new Option('the pass before'), ...reached.map((pass) => new Option(pass.name))]),
  );
  menu.addEventListener('change', () => update({ base: reached[menu.selectedIndex - 1] ?? null }));
  watch(['base'], () => (menu.selectedIndex = state.base ? reached.indexOf(state.base) + 1 : 0));
}

function drawRemarks() {
  const remarks = outcomes(state.pass, state.procedure).flatMap((outcome) => outcome.remarks);
  const items = remarks
    .slice(0, MAX_REMARKS)
    .map(([span, text]) => html('li', '', linkToSource(span, ...prose(text))));
  const hidden = remarks.length - items.length;
  byId('remarks').hidden = remarks.length === 0;
  byId('remarks-title').textContent =
    `${counted(remarks.length, 'remark')} from ${state.pass.name}`;
  fill(byId('remarks-list'), [
    ...items,
    hidden > 0 && html('li', 'aside', `${hidden} more. Choose a procedure to see fewer.`),
  ]);
}
