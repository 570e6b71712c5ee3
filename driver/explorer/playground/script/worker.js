// Holds the compiler, off the page's thread. `host.rs` is the other side.

/** @type {WebAssembly.Instance | null} */
let instance = null;
let question = new Uint8Array().values();

/** @type {(start: number, length: number) => Uint8Array} */
function bytesAt(start, length) {
  const memory = /** @type {WebAssembly.Memory} */ (instance?.exports.memory);
  return new Uint8Array(memory.buffer, start >>> 0, length).slice();
}

/** Output is passed on as it comes, since the program may never end. */
const MAX_OUTPUT = 200_000;
let printed = 0;

const host = {
  ask: () => question.next().value ?? -1,
  /** @type {(start: number, length: number) => void} */
  answer: (start, length) =>
    postMessage({ reply: new TextDecoder().decode(bytesAt(start, length)) }),
  /** @type {(start: number, length: number) => void} */
  print(start, length) {
    if (length > 0) postMessage({ output: bytesAt(start, length) });
    printed += length;
    if (printed > MAX_OUTPUT) throw new Error('stopped after 200 kB of output');
  },
};

addEventListener('message', async ({ data: { module, json } }) => {
  try {
    instance ??= await WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (module), {
      host,
    });
    [question, printed] = [new TextEncoder().encode(json).values(), 0];
    /** @type {CallableFunction} */ (instance.exports.main)(0, 0);
  } catch (error) {
    // Its memory was left half changed.
    instance = null;
    const isOurs = printed > MAX_OUTPUT && error instanceof Error;
    const message = isOurs
      ? error.message
      : `this is too large or too deeply nested for a browser (${error})`;
    postMessage({ reply: JSON.stringify({ failure: { message, diagnostics: [] } }) });
  }
});
