// Keeps the page in step with the editor: first the view that is open, and in a pause all the rest.

import { data, load } from '../../page/script/data.js';
import { byId } from '../../page/script/dom.js';
import { redraw, state } from '../../page/script/state.js';
import { Compiler } from './compiler.js';

/** @import { Pass } from '../../page/script/data.js' */
/** @import { Reply } from './compiler.js' */
/** @import { Editor } from './editor.js' */
/** @import { Work } from './work.js' */

const PAUSE_MILLISECONDS = 250;

export class Follower {
  #quick = new Compiler();
  #whole = new Compiler();
  /** @type {Work | null} What the quick compiler is to take next. */
  #waiting = null;
  #isBusy = false;
  #timer = 0;
  /** How many changes there have been, and which of them is on show. */
  #latest = 0;
  #shown = 0;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
  }

  /** @param {Work} work */
  follow(work) {
    const version = ++this.#latest;
    byId('program').ariaBusy = 'true';
    this.#whole.stop();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(async () => {
      const reply = await this.#whole.ask(work, { show: null });
      await this.#show(reply, work, version);
    }, PAUSE_MILLISECONDS);
    this.#waiting = work;
    if (!this.#isBusy) this.#showOpenView();
  }

  async #showOpenView() {
    this.#isBusy = true;
    while (this.#waiting) {
      const [work, version, { view, wanted, base }] = [this.#waiting, this.#latest, state];
      this.#waiting = null;
      const pass = data.passes.find((it) => it.name === wanted);
      const passes = [wanted, pass?.follows, base?.name].filter((it) => typeof it === 'string');
      // A pass that was not there may follow any other.
      const reply = await this.#quick.ask(work, { show: pass ? { view, passes } : null });
      await this.#show(reply, work, version);
    }
    this.#isBusy = false;
  }

  /**
   * @param {Reply | null} reply
   * @param {Work} work
   * @param {number} version
   */
  async #show(reply, work, version) {
    // Of two answers about one text, the whole one counts as later.
    const rank = version + (reply?.data?.isPartial ? 0 : 0.5);
    const isNews = () => rank > this.#shown;
    if (!reply || !isNews()) return;
    // Another language or option may have done away with the pass that is open.
    const isOpen = (/** @type {Pass} */ pass) =>
      pass.name === state.wanted && pass.results.length > 0;
    if (reply.data?.isPartial && !reply.data.passes.some(isOpen)) return;
    if (reply.data && !(await load(reply.data, isNews))) return;
    this.#shown = rank;
    byId('refusal').hidden = !reply.failure;
    byId('refusal').textContent = reply.failure?.message ?? '';
    this.editor.showResults(
      work.text,
      reply.failure?.diagnostics ?? data.diagnostics,
      !reply.failure,
    );
    if (!reply.failure) redraw();
    byId('program').ariaBusy = `${rank < this.#latest + 0.5}`;
  }
}
