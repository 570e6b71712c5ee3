// The editor, which takes the place of the source pane. Its colours come from plsc's own lexer.

import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers } from '@codemirror/view';
import { data } from '../../page/script/data.js';
import { byId } from '../../page/script/dom.js';
import { tokensOn } from '../../page/script/source.js';
import { constructAround, inFocus } from '../../page/script/spans.js';
import { state, update, watch } from '../../page/script/state.js';

/** @import { DecorationSet } from '@codemirror/view' */
/** @import { Diagnostic, Span } from '../../page/script/data.js' */

/** Marks that move with the text until they are replaced. */
function layerOfMarks() {
  /** @type {import('@codemirror/state').StateEffectType<DecorationSet>} */
  const replace = StateEffect.define();
  const field = StateField.define({
    create: () => Decoration.none,
    update: (marks, { changes, effects }) =>
      effects.find((it) => it.is(replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  return { replace, field };
}

export class Editor {
  #colours = layerOfMarks();
  #lights = layerOfMarks();
  /** The text that the page's data is about. */
  #compiled = '';
  /** @type {number[]} For each byte of that, its position in the editor. */
  #positions = [0];

  /**
   * @param {string} text
   * @param {{ edited: () => void, run: () => void }} actions
   */
  constructor(text, { edited, run }) {
    this.view = new EditorView({
      doc: text,
      parent: byId('editor'),
      extensions: [
        lineNumbers(),
        lintGutter(),
        EditorView.lineWrapping,
        history(),
        keymap.of([
          { key: 'Mod-Enter', run: () => (run(), true) },
          ...defaultKeymap,
          ...historyKeymap,
          indentWithTab,
        ]),
        this.#colours.field,
        this.#lights.field,
        EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
        EditorView.updateListener.of((change) => change.docChanged && edited()),
      ],
    });
    this.view.contentDOM.addEventListener('click', () => this.#pinSelection());
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  set text(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** Lights what the rest of the page points at. */
  followPage() {
    watch(['hover', 'pin', 'running'], () => {
      if (this.text !== this.#compiled) return;
      const marks = [this.#mark(inFocus(), 'lit'), this.#mark(state.running, 'running')];
      this.view.dispatch({ effects: this.#lights.replace.of(Decoration.set(marks.flat(), true)) });
    });
    for (const key of /** @type {const} */ (['pin', 'running'])) {
      watch([key], () => {
        const span = state[key];
        if (!span || this.view.hasFocus || this.text !== this.#compiled) return;
        this.view.dispatch({ effects: EditorView.scrollIntoView(this.#range(span).from) });
      });
    }
  }

  /**
   * @param {string} text What was compiled. The student may have typed on since.
   * @param {Diagnostic[]} diagnostics
   * @param {boolean} hasTokens Whether the page's data is about this text.
   */
  showResults(text, diagnostics, hasTokens) {
    if (text !== this.text) return;
    [this.#compiled, this.#positions] = [hasTokens ? text : '', positionsOfBytes(text)];
    const notes = diagnostics.map(({ span, severity, code, message, help }) => ({
      ...this.#range(span),
      severity,
      source: code,
      message: help ? `${message}\n${help}` : message,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, notes));
    if (!hasTokens) return;
    const tokens = data.source.lines.flatMap((_, index) => tokensOn(index));
    const marks = tokens.flatMap(({ span, colour }) => (colour ? this.#mark(span, colour) : []));
    this.view.dispatch({ effects: this.#colours.replace.of(Decoration.set(marks, true)) });
  }

  /** @param {Span} span */
  #range(span) {
    const [from, to] = span.map(
      (byte) => this.#positions[Math.min(byte, this.#positions.length - 1)],
    );
    return { from, to: Math.max(from, to) };
  }

  /**
   * @param {Span | null} span
   * @param {string} name
   */
  #mark(span, name) {
    const { from, to } = this.#range(span ?? [0, 0]);
    return from < to ? [Decoration.mark({ class: name }).range(from, to)] : [];
  }

  #pinSelection() {
    if (this.text !== this.#compiled) return;
    const { from, to } = this.view.state.selection.main;
    const [start, end] = [from, to].map((position) => this.#positions.indexOf(position));
    update({ pin: start < end ? [start, end] : constructAround([start, start + 1]) });
  }
}

/**
 * plsc counts bytes of UTF-8, and the editor units of UTF-16.
 * @param {string} text
 */
function positionsOfBytes(text) {
  const positions = [];
  let position = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    const bytes = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (let byte = 0; byte < bytes; byte++) positions.push(position);
    position += character.length;
  }
  return [...positions, position];
}
