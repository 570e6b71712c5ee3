// The panel that shows whichever picture is chosen.

import { Camera } from './camera.js';
import { data } from './data.js';
import { byId, clamp, fill, prose } from './dom.js';
import { drawPicture } from './drawing.js';
import { layOutColumn, layOutRing } from './figures.js';
import { PART_SIZE, layOut, nodesOf } from './layout.js';
import { chosenRound } from './rounds.js';
import { inFocus, linesFrom, procedureInFocus } from './spans.js';
import { state, update, watch } from './state.js';
import { chooseValue, markValue } from './values.js';
import { currentPanel } from './views.js';

/** @import { PictureKind } from './data.js' */
/** @import { Target } from './drawing.js' */

/** @type {Record<PictureKind, (path: string) => string>} */
const CAPTIONS = {
  tree: (path) => `The body of \`${path}\`. Each node points to its parts, in order.`,
  scopes: () => 'Each procedure points to those declared in it, which see its names.',
  flow: (path) => `The blocks of \`${path}\`. ↺ marks a loop, and a dashed arrow closes it.`,
  dominators: (path) => `In \`${path}\`, every path to a block goes through those above it.`,
  calls: () => 'Each procedure points to those that it calls.',
  analyses: (path) => `The blocks of \`${path}\`. ${chosenRound().caption}`,
  interference: (path) =>
    `The busiest values of \`${path}\`. A line joins two that cannot share a register, and a dashed line is a move.`,
  frame: (path) => `The activation record of \`${path}\`. The stack grows down.`,
};

class PicturePanel {
  #frame = byId('canvas', SVGSVGElement);
  #camera = new Camera(this.#frame, byId('scene', SVGGElement));
  #partMenu = byId('part', HTMLSelectElement);
  /** @type {PictureKind} */
  #kind = 'tree';
  /** @type {number | undefined} */
  #id;
  /** @type {ReturnType<typeof nodesOf>} */
  #nodes = [];
  /** @type {Target[]} */
  #targets = [];
  #cursor = -1;

  constructor() {
    const under = (/** @type {Event} */ event) =>
      this.#targets.find((target) => event.composedPath().includes(target.element));
    const frame = this.#frame;
    frame.addEventListener('pointermove', (it) => update({ hover: under(it)?.line.span ?? null }));
    frame.addEventListener('pointerleave', () => update({ hover: null }));
    frame.addEventListener('click', (event) => {
      chooseValue(event, procedureInFocus());
      this.#choose(under(event));
    });
    frame.addEventListener('keydown', (event) => this.#press(event));
    this.#partMenu.addEventListener('change', () => this.#showPart(this.#partMenu.selectedIndex));
    byId('zoom-in').addEventListener('click', () => this.#camera.zoom(1));
    byId('zoom-out').addEventListener('click', () => this.#camera.zoom(-1));
    byId('zoom-fit').addEventListener('click', () => this.#camera.fit());
  }

  /** The numbers of pictures mean nothing in new data. */
  forget() {
    this.#id = undefined;
  }

  refresh() {
    const [kind, procedure] = [/** @type {PictureKind} */ (state.view), procedureInFocus()];
    const { pictures, round } = chosenRound();
    const id =
      kind === 'analyses'
        ? pictures[round]
        : (state.pass.pictures[kind] ?? state.pass.results[procedure].pictures[kind]);
    const { path } = data.procedures[procedure];
    fill(
      byId('caption'),
      prose(
        id === undefined ? `\`${path}\` is too large to draw with its sets.` : CAPTIONS[kind](path),
      ),
    );
    this.#camera.scene.toggleAttribute('hidden', id === undefined);
    if (id === undefined) return;
    // The rounds of one analysis have one shape, so the camera stays where it is.
    const isNextRound =
      kind === 'analyses' && kind === this.#kind && pictures.includes(this.#id ?? -1);
    const isNew = id !== this.#id || kind !== this.#kind;
    if (isNew) this.#load(kind, id);

    const everyLine = this.#nodes.flatMap((node) => node.lines);
    const pinned = new Set(linesFrom(everyLine, state.pin));
    const parts = this.#nodes.flatMap(({ lines }, index) =>
      lines.some((line) => pinned.has(line)) ? Math.floor(index / PART_SIZE) : [],
    );
    const isElsewhere = parts.length > 0 && !parts.includes(this.#partMenu.selectedIndex);
    if (isNew || isElsewhere) this.#showPart(parts[0] ?? 0, isNextRound);
    if (kind === 'analyses') this.#markChanges(pictures[round - 1]);
    this.#camera.reveal(this.#targets.filter((it) => pinned.has(it.line)).map((it) => it.box));
  }

  light() {
    const lines = this.#nodes.flatMap((node) => node.lines);
    const lit = new Set(linesFrom(lines, inFocus()));
    for (const { element, line } of this.#targets) {
      element.classList.toggle('lit', lit.has(line));
      markValue(element.querySelectorAll('tspan'), line.text, procedureInFocus());
    }
  }

  /**
   * @param {PictureKind} kind
   * @param {number} id
   */
  #load(kind, id) {
    [this.#kind, this.#id, this.#nodes] = [kind, id, nodesOf(id)];
    const length = Math.ceil(this.#nodes.length / PART_SIZE);
    const options = Array.from({ length }, (_, it) => new Option(`Part ${it + 1} of ${length}`));
    fill(this.#partMenu, options);
    this.#partMenu.hidden = length === 1;
  }

  /** @param {number | undefined} earlier The picture of the round before. */
  #markChanges(earlier) {
    const before = earlier === undefined ? [] : nodesOf(earlier);
    const changed = new Set(
      before.flatMap(({ lines }, node) =>
        this.#nodes[node].lines
          .filter((line, index) => line !== lines[index])
          .map((line) => `${this.#nodes[node].lines[0].text} ${line.text}`),
      ),
    );
    for (const { element, line, box } of this.#targets) {
      element.classList.toggle('changed', changed.has(`${box.labels[0].line.text} ${line.text}`));
    }
  }

  /** @param {number} part */
  #layOut(part) {
    if (this.#kind === 'interference') return layOutRing(this.#nodes);
    if (this.#kind === 'frame') return layOutColumn(this.#nodes);
    return layOut(this.#nodes, this.#kind === 'analyses' ? 'flow' : this.#kind, part);
  }

  /** @param {number} part */
  #showPart(part, keepsCamera = false) {
    const layout = this.#layOut(part);
    const { element, targets } = drawPicture(layout);
    [this.#targets, this.#cursor, this.#partMenu.selectedIndex] = [targets, -1, part];
    this.#camera.scene.replaceChildren(element);
    if (!keepsCamera) this.#camera.open(layout, layout.boxes[0]);
    this.light();
  }

  /** @param {Target | undefined} target */
  #choose(target) {
    if (!target) return;
    this.#cursor = this.#targets.indexOf(target);
    if (target.box.part !== null) this.#showPart(target.box.part);
    else if (target.line.span) update({ pin: target.line.span });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!move || event.shiftKey) return;
    event.preventDefault();
    const stops = this.#targets.filter((target) => target.line.span);
    const next = stops.indexOf(this.#targets[this.#cursor]) + move;
    this.#choose(stops[clamp(next, 0, stops.length - 1)]);
  }
}

export function setUpPicture() {
  const panel = new PicturePanel();
  const isOpen = () => currentPanel() === 'picture';
  watch(['panes'], () => panel.forget());
  watch(
    ['view', 'pass', 'procedure', 'pin', 'analysis', 'round', 'panes'],
    () => isOpen() && panel.refresh(),
  );
  watch(['view', 'hover', 'pin', 'value'], () => isOpen() && panel.light());
}
