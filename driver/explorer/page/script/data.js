// What plsc gathered about the compilation. The Rust files two folders up write it.

/** @typedef {[start: number, end: number]} Span Bytes of the source. */
/** @typedef {{ text: string, span: Span | null }} Line */
/** @typedef {'tree' | 'scopes' | 'flow' | 'dominators' | 'calls'} GraphKind Laid out by its edges. */
/** @typedef {GraphKind | 'analyses' | 'interference' | 'frame'} PictureKind */
/**
 * @typedef {Partial<Record<Exclude<PictureKind, 'analyses'> | 'assembly', number>>
 *   & { analyses?: Record<string, number[]> }} Pictures An analysis has a picture for each round.
 */

/**
 * @typedef {object} Outcome What one pass made of one procedure.
 * @property {number | null} before
 * @property {number} after
 * @property {number} plain
 * @property {number} added
 * @property {number} removed
 * @property {[Span, string][]} remarks
 * @property {Pictures} pictures
 */

/**
 * @typedef {object} Pass
 * @property {string} name
 * @property {string} stage
 * @property {string | null} follows The pass whose result it takes.
 * @property {string} purpose
 * @property {string} documentation
 * @property {string} takes
 * @property {string} gives
 * @property {string} style
 * @property {Outcome[]} results One for each procedure, or none if the pass did not run.
 * @property {Pictures} pictures
 */

/** @typedef {[frame: number, name: number, cell: number | null, value: number]} Change */
/** @typedef {[procedure: number, line: number, depth: number, written: number, Change[]]} Step */

/**
 * @typedef {object} Recording
 * @property {string} pass
 * @property {Step[]} steps
 * @property {number[]} output
 * @property {{ kind: 'finished' | 'cut' } | { kind: 'failed', message: string, span: Span }} ending
 */

/**
 * @typedef {object} Diagnostic
 * @property {'error' | 'warning'} severity
 * @property {string} code
 * @property {string} message
 * @property {Span} span
 * @property {string | null} label
 * @property {[Span, string][]} related
 * @property {string} rule
 * @property {string | null} help
 */

/** @typedef {[text: string, colour: string]} Piece */
/** @typedef {{ number: number, start: number, pieces: Piece[] }} SourceLine */
/** @typedef {[distance: number, label: string, back: boolean]} StoredEdge */

/**
 * @typedef {object} Data
 * @property {string} file
 * @property {string} language
 * @property {{ path: string, span: Span }[]} procedures
 * @property {Pass[]} passes
 * @property {boolean} isInFull Whether there was room for the analyses and for RISC-V.
 * @property {boolean} isPartial Whether it holds only the view that is open.
 * @property {{ recorded?: Recording[], missing?: string }} runs
 * @property {{ isCode: boolean, lines: SourceLine[] }} source
 * @property {Diagnostic[]} diagnostics
 * @property {string[]} notes
 * @property {object} tables
 * @property {string[]} tables.texts
 * @property {[text: number, span: Span][]} tables.lines
 * @property {number[][]} tables.listings
 * @property {[lines: number[], edges: StoredEdge[], loops: number][]} tables.nodes
 * @property {number[][]} tables.pictures
 */

/** @type {Data} */
export let data;

/** @type {Line[]} */
export let allLines = [];

/** @type {Pass[]} The passes that ran, which errors may have kept to the first few. */
export let reached = [];

/**
 * Unpacks the tables and takes this for the page's data, unless by then it is no longer wanted.
 * @param {any} stored
 */
export async function load(stored, isWanted = () => true) {
  const unpacking = ['lines', 'listings', 'nodes', 'pictures'].map(async (table) => {
    const packed = atob(stored.tables[table]);
    const bytes = new Uint8Array(packed.length).map((_, index) => packed.charCodeAt(index));
    const json = new Response(bytes).body?.pipeThrough(new DecompressionStream('deflate-raw'));
    stored.tables[table] = await new Response(json).json();
  });
  await Promise.all(unpacking);
  if (!isWanted()) return false;
  data = stored;
  allLines = data.tables.lines.map(([text, span]) => ({
    text: data.tables.texts[text],
    span: span[0] < span[1] ? span : null,
  }));
  reached = data.passes.filter((pass) => pass.results.length > 0);
  return true;
}

/** @param {number | null} id */
export function listing(id) {
  return id === null ? [] : data.tables.listings[id].map((line) => allLines[line]);
}

/**
 * @param {Pass} pass
 * @param {number | null} procedure Null for all of them.
 */
export function outcomes(pass, procedure) {
  return procedure === null ? pass.results : pass.results.slice(procedure, procedure + 1);
}

/**
 * @param {Pass} pass
 * @param {number | null} procedure
 */
export function amountChanged(pass, procedure) {
  const total = { added: 0, removed: 0 };
  for (const { added, removed } of outcomes(pass, procedure)) {
    total.added += added;
    total.removed += removed;
  }
  return total;
}

/** @param {Pass} pass */
export function recordingAfter(pass) {
  return data.runs.recorded?.find((recording) => recording.pass === pass.name);
}
