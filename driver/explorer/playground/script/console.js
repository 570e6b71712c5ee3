// Runs the program to its end, or until it is stopped.

import { byId } from '../../page/script/dom.js';
import { Compiler } from './compiler.js';

/** @import { Work } from './work.js' */

const runner = new Compiler();
let runs = 0;

export function stop() {
  runner.stop();
}

/** @param {Work} work */
export async function run(work) {
  const [output, stopButton, decoder, number] = [
    byId('output'),
    byId('stop', HTMLButtonElement),
    new TextDecoder(),
    ++runs,
  ];
  let [text, isDrawn] = ['', true];
  const draw = () => {
    if (number !== runs) return;
    [output.textContent, isDrawn] = [text, true];
    output.scrollTop = output.scrollHeight;
  };
  draw();
  report('Running…');
  stopButton.disabled = false;
  const reply = await runner.ask(work, 'run', (bytes) => {
    text += decoder.decode(bytes, { stream: true });
    if (isDrawn) setTimeout(draw, 50);
    isDrawn = false;
  });
  if (number !== runs) return;
  draw();
  stopButton.disabled = true;
  report(
    reply ? (reply.failure?.message ?? 'The program has ended.') : 'Stopped.',
    Boolean(reply?.failure),
  );
}

/** @param {string} message */
export function report(message, isFailure = false) {
  byId('outcome').textContent = message;
  byId('outcome').classList.toggle('failed', isFailure);
}
