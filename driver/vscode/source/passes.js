// Shows a pass's result beside the source, as a document that follows edits.

import { basename } from 'node:path';
import * as vscode from 'vscode';
import { isInstalled, plsc, settings } from './plsc.js';

const SCHEME = 'plsc-ir';
const PAUSE_MILLISECONDS = 150;

/** @type {Map<string, { uri: vscode.Uri, source: vscode.TextDocument, pass: string }>} */
const followed = new Map();

export function followPasses() {
  /** @type {vscode.EventEmitter<vscode.Uri>} */
  const changes = new vscode.EventEmitter();
  /** @type {NodeJS.Timeout | undefined} */
  let timer;
  /** @param {vscode.TextDocumentChangeEvent} edit */
  const refresh = ({ document }) => {
    const stale = [...followed.values()].filter((it) => it.source === document);
    if (stale.length === 0) return;
    clearTimeout(timer);
    timer = setTimeout(() => stale.forEach((it) => changes.fire(it.uri)), PAUSE_MILLISECONDS);
  };
  return [
    vscode.commands.registerCommand('plsc.followPass', choosePass),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changes.event,
      provideTextDocumentContent: dump,
    }),
    vscode.workspace.onDidChangeTextDocument(refresh),
  ];
}

async function choosePass() {
  const source = vscode.window.activeTextEditor?.document;
  if (!source || source.uri.scheme === SCHEME || !(await isInstalled())) return;
  // A pass's line has its name, a star if it is optional, its levels and its purpose.
  const rows = (await plsc(['passes'])).out.matchAll(/^ {2}(\S+)(?: \*)? +(.*)$/gm);
  const items = [...rows].map(([, label, rest]) => ({
    label,
    description: rest.replace(/ +/g, ' '),
  }));
  const pass = (await vscode.window.showQuickPick(items, { title: 'Show the IR after' }))?.label;
  if (!pass) return;
  const uri = vscode.Uri.from({
    scheme: SCHEME,
    path: `${basename(source.fileName)} after ${pass}.tac`,
    query: source.uri.toString(),
  });
  followed.set(uri.toString(), { uri, source, pass });
  await vscode.window.showTextDocument(uri, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
}

/** @param {vscode.Uri} uri */
async function dump(uri) {
  const found = followed.get(uri.toString());
  if (!found) return '# Choose the pass again.';
  const { source, pass } = found;
  const words = [`--dump-after=${pass}`, '--message-format=short', ...settings().options];
  const isCode = source.languageId === 'tac';
  if (!isCode && !words.some((it) => it.startsWith('--lang')))
    words.push(`--lang=${source.languageId}`);
  // Standard input has no extension by which to tell bare code.
  if (isCode) await source.save();
  const { isWell, out, err } = await plsc(
    [...words, isCode ? source.fileName : '-'],
    source.getText(),
  );
  return isWell ? out : `${err.trim().replace(/^/gm, '# ')}\n${out}`;
}
