// Starts the language server, and adds the two commands.

import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { followPasses } from './passes.js';
import { isInstalled, settings } from './plsc.js';

const LANGUAGES = ['pls', 'pl0', 'pl22', 'oberon0'];

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
export async function activate({ subscriptions }) {
  subscriptions.push(
    ...followPasses(),
    vscode.commands.registerCommand('plsc.runFile', runFile),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('plsc') && startServer(),
    ),
  );
  await startServer();
}

export async function deactivate() {
  if (client?.isRunning()) await client.dispose();
}

async function startServer() {
  await deactivate();
  if (!(await isInstalled())) return;
  const { path, options } = settings();
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  client = new LanguageClient(
    'plsc',
    { command: path, args: ['lsp', ...options] },
    { documentSelector },
  );
  await client.start();
}

/** As a process, not a line for a shell, so that no file's name can become a command. */
async function runFile() {
  const document = vscode.window.activeTextEditor?.document;
  const uri = document && (await isInstalled()) && (await vscode.workspace.save(document.uri));
  if (!uri) return;
  const { path, options } = settings();
  const cwd = vscode.Uri.joinPath(uri, '..').fsPath;
  const execution = new vscode.ProcessExecution(path, ['run', ...options, uri.fsPath], { cwd });
  const task = new vscode.Task(
    { type: 'process' },
    vscode.TaskScope.Workspace,
    'run',
    'plsc',
    execution,
  );
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}
