// The student's program and options: in the browser's storage, and in a link.

/**
 * @typedef {object} Work
 * @property {string} text
 * @property {string} input
 * @property {string} extension
 * @property {string} level
 * @property {string} registers
 * @property {boolean} strict
 */

const KEY = 'plsc-playground';
const MAX_LINK_BYTES = 1_000_000;

/**
 * Either store may hold anything, so only what has the right type is taken.
 * @param {any} found
 * @returns {Work}
 */
export function asWork(found) {
  /** @type {(key: string, otherwise: string) => string} */
  const text = (key, otherwise) => (typeof found?.[key] === 'string' ? found[key] : otherwise);
  return {
    text: text('text', ''),
    input: text('input', ''),
    extension: text('extension', 'pls'),
    level: text('level', '1'),
    registers: text('registers', ''),
    strict: found?.strict === true,
  };
}

export function savedWork() {
  try {
    const saved = localStorage.getItem(KEY);
    return saved === null ? null : asWork(JSON.parse(saved));
  } catch {
    return null;
  }
}

/**
 * Says whether it could. A browser may be set to keep nothing.
 * @param {Work} work
 */
export function save(work) {
  try {
    localStorage.setItem(KEY, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

/**
 * JSON, deflated, in base64url.
 * @param {Work} work
 */
export async function pack(work) {
  const stream = new Blob([JSON.stringify(work)])
    .stream()
    .pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/**
 * Gives null for a link that is damaged or too large.
 * @param {string} packed
 */
export async function unpack(packed) {
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll('-', '+').replaceAll('_', '/')), (it) =>
      it.charCodeAt(0),
    );
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
    const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
    let json = '';
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      json += part.value;
      if (json.length > MAX_LINK_BYTES) return null;
    }
    return asWork(JSON.parse(json));
  } catch {
    return null;
  }
}
