// Asks questions of the compiler, in a worker that can be stopped at any time.

import { embedded } from '../../page/script/dom.js';

/** @import { Diagnostic } from '../../page/script/data.js' */
/** @import { Work } from './work.js' */
/** @typedef {'run' | { show: { view: string, passes: string[] } | null }} Task */

/**
 * @typedef {object} Reply
 * @property {any} [data] As `load` in data.js takes it.
 * @property {{ message: string, diagnostics: Diagnostic[] }} [failure]
 */

const script = URL.createObjectURL(new Blob([embedded('worker')], { type: 'text/javascript' }));
const packed = Uint8Array.from(atob(embedded('compiler')), (/** @type {string} */ it) =>
  it.charCodeAt(0),
);
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
const module = await WebAssembly.compile(await new Response(unpacked).arrayBuffer());

export class Compiler {
  #worker = new Worker(script);
  /** @type {((reply: Reply | null) => void) | null} */
  #settle = null;

  /**
   * Gives null if it is stopped first, as a later question does.
   * @param {Work} work
   * @param {Task} task
   * @param {(bytes: Uint8Array) => void} [print]
   * @returns {Promise<Reply | null>}
   */
  ask({ text, input, extension, level, strict, registers }, task, print) {
    this.stop();
    const question = {
      name: `program.${extension}`,
      text: text.toWellFormed(),
      input: input.toWellFormed(),
      level: Number(level),
      registers: Number(registers) || null,
      strict,
      task,
    };
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.#worker.onmessage = ({ data: { output, reply } }) => {
        if (output) return print?.(output);
        this.#settle = null;
        resolve(JSON.parse(reply));
      };
      this.#worker.postMessage({ module, json: JSON.stringify(question) });
    });
  }

  stop() {
    if (!this.#settle) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = new Worker(script);
    this.#settle(null);
    this.#settle = null;
  }
}
