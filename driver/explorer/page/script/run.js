// The recorded run: the next instruction, the frames and the output so far.

import { data, listing, reached, recordingAfter } from './data.js';
import { buttonGroup, byId, clamp, counted, fill, html } from './dom.js';
import { drawLinks } from './links.js';
import { Listing } from './listing.js';
import { framesAt, outputAt } from './replay.js';
import { lineNumber } from './spans.js';
import { state, update, watch } from './state.js';
import { currentPanel } from './views.js';

/** @import { Pass, Recording } from './data.js' */
/** @import { Frame, Slot } from './replay.js' */

const MAX_FRAMES = 20;
const MAX_SLOTS = 200;
const MILLISECONDS_A_STEP = 300;

/** @param {number} distance */
export function stepRun(distance) {
  const recording = recordingAfter(state.pass);
  if (!recording) return;
  update({ step: clamp(stepIn(recording) + distance, 0, Math.max(recording.steps.length - 1, 0)) });
}

export function setUpRun() {
  const code = new Listing(byId('run-code'));
  const slider = byId('run-slider', HTMLInputElement);
  slider.addEventListener('input', () => update({ step: slider.valueAsNumber }));
  const moves = { 'run-first': -Infinity, 'run-back': -1, 'run-forward': 1, 'run-last': Infinity };
  for (const [id, distance] of Object.entries(moves)) {
    byId(id).addEventListener('click', () => stepRun(distance));
  }
  setUpPlaying();
  /** @type {(pass: Pass) => void} */
  let showChosen = () => {};
  const draw = () => {
    const recording = currentPanel() === 'run' && recordingAfter(state.pass);
    if (!recording) return update({ running: null });
    const [step, { length }] = [stepIn(recording), recording.steps];
    const frames = framesAt(recording, step);
    const { procedure, line: next } = frames.at(-1) ?? { procedure: 0, line: 0 };
    const lines = linesOf(procedure);

    const choices = reached
      .filter(recordingAfter)
      .map((pass) => /** @type {[Pass, string]} */ ([pass, `After ${pass.name}`]));
    const group = byId('run-pass');
    if (!group.contains(document.activeElement))
      showChosen = buttonGroup(group, choices, (pass) => update({ pass, step: 0 }));
    showChosen(state.pass);
    [slider.max, slider.value] = [`${length - 1}`, `${step}`];
    byId('run-position').textContent = `Step ${step + 1} of ${length.toLocaleString('en')}`;
    drawEnding(recording, step);
    code.show(lines.map((line, index) => ({ line, mark: index === next ? 'current' : '' })));
    code.rows.reveal([next]);
    drawFrames(frames, step);
    byId('run-output').textContent = outputAt(recording, step);
    byId('run-output').scrollTop = byId('run-output').scrollHeight;
    update({ running: lines[next].span });
  };
  watch(['view', 'pass', 'step'], draw);
  // The arrows go from box to box, wherever those now are.
  new ResizeObserver(draw).observe(byId('machine'));
}

/** @param {Recording} recording */
function stepIn(recording) {
  return clamp(state.step, 0, recording.steps.length - 1);
}

/** @param {number} procedure */
function linesOf(procedure) {
  return listing(state.pass.results[procedure].after);
}

function setUpPlaying() {
  const toggle = byId('run-play');
  let timer = 0;
  const stop = () => {
    clearInterval(timer);
    timer = 0;
    toggle.textContent = 'Play';
  };
  const advance = () => {
    const { step } = state;
    stepRun(1);
    if (state.step === step) stop();
  };
  toggle.addEventListener('click', () => {
    if (timer) return stop();
    timer = window.setInterval(advance, MILLISECONDS_A_STEP);
    toggle.textContent = 'Pause';
  });
  watch(['view', 'pass'], stop);
}

/**
 * @param {Recording} recording
 * @param {number} step
 */
function drawEnding({ ending, steps }, step) {
  const banner = byId('run-ending');
  banner.hidden = step < steps.length - 1;
  banner.className = ending.kind;
  if (ending.kind === 'failed') {
    banner.textContent = `Run-time error on line ${lineNumber(ending.span)}: ${ending.message}`;
  } else if (ending.kind === 'cut') {
    banner.textContent = `The recording stops after ${counted(steps.length, 'step')}. The program goes on.`;
  } else {
    banner.textContent = 'The program ends here.';
  }
}

/**
 * The latest call comes first, and the main program's frame is always there.
 * @param {Frame[]} frames
 * @param {number} step
 */
function drawFrames(frames, step) {
  const indices = [...frames.keys()]
    .filter((it) => it === 0 || it >= frames.length - MAX_FRAMES)
    .reverse();
  const boxes = new Map(indices.map((index) => [index, buildFrame(frames[index], step)]));
  const [pane, hidden] = [byId('run-frames'), frames.length - boxes.size];
  pane.classList.toggle('cells', state.pass.name === 'pcode');
  fill(pane, [...boxes.values()]);
  if (hidden > 0) boxes.get(0)?.before(html('p', 'aside', counted(hidden, 'more frame')));
  pane.append(drawLinks(frames, boxes));
}

/**
 * @param {Frame} frame
 * @param {number} step
 */
function buildFrame({ procedure, line, slots }, step) {
  const { span } = linesOf(procedure)[line];
  const place = span && html('span', 'place', `line ${lineNumber(span)}`);
  const latest = (/** @type {Slot} */ slot) => Math.max(...slot.cells.map((cell) => cell.step));
  const recent = [...slots.values()].sort((a, b) => latest(b) - latest(a)).slice(0, MAX_SLOTS);
  const kept = new Set(recent);
  const shown = [...slots.values()].filter((slot) => kept.has(slot));
  return html(
    'section',
    'frame',
    html('h4', '', data.procedures[procedure].path, place),
    html('dl', '', ...shown.map((slot) => buildSlot(slot, step))),
    slots.size > kept.size && html('p', 'aside', `and ${slots.size - kept.size} more`),
  );
}

/**
 * @param {Slot} slot
 * @param {number} now
 */
function buildSlot({ name, isArray, isTemporary, cells }, now) {
  const values = cells.map(({ value, step }, offset) => {
    const cell = html(step === now ? 'mark' : 'span', 'cell', value);
    if (isArray) cell.dataset.offset = `${offset}`;
    return cell;
  });
  const kind = isArray ? 'array' : isTemporary ? 'temporary' : '';
  return html('div', kind, html('dt', '', name), html('dd', '', ...values));
}
