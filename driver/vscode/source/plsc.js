// Finds and calls the plsc executable.

import { execFile } from 'node:child_process';
import * as vscode from 'vscode';

const HOW_TO_GET_IT =
  'Install Rust from https://rustup.rs, and run `cargo install --locked --path .` in a copy of plsc. ' +
  'If you have it already, put its place in the setting plsc.path.';

export function settings() {
  const section = vscode.workspace.getConfiguration('plsc');
  return {
    path: section.get('path', '') || 'plsc',
    options: section.get('options', /** @type {string[]} */ ([])),
  };
}

/**
 * @param {string[]} words
 * @param {string} [input]
 * @returns {Promise<{ isWell: boolean, out: string, err: string }>}
 */
export function plsc(words, input = '') {
  return new Promise((resolve) => {
    const child = execFile(settings().path, words, { maxBuffer: 1 << 28 }, (error, out, err) =>
      resolve({ isWell: !error, out, err: err || (error?.message ?? '') }),
    );
    // It may end before it has read everything.
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** If it is not, says how to get it. */
export async function isInstalled() {
  const { isWell } = await plsc(['--version']);
  if (!isWell) {
    vscode.window
      .showErrorMessage(`Cannot find \`${settings().path}\`. ${HOW_TO_GET_IT}`, 'Open Settings')
      .then(
        (chosen) =>
          chosen && vscode.commands.executeCommand('workbench.action.openSettings', 'plsc.path'),
      );
  }
  return isWell;
}
