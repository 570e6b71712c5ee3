// Writes pages with the plsc that $PLSC names, and opens them in the chromium on PATH.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

/** @import { Page } from 'playwright-core' */

/**
 * @typedef {object} Setup
 * @property {string} name The program's file name.
 * @property {string} text
 * @property {string[]} [flags]
 * @property {string} [input]
 * @property {string} [at] The URL's fragment.
 * @property {number} [status] What plsc must exit with.
 * @property {import('playwright-core').BrowserContextOptions} [window]
 */

export const root = resolve(import.meta.dirname, '../..');
const plscPath = process.env.PLSC ?? join(root, 'target/debug/plsc');
export const folder = mkdtempSync(join(tmpdir(), 'plsc-explorer-'));
const onPath = (process.env.PATH ?? '').split(delimiter).map((it) => join(it, 'chromium'));
const browser = await chromium.launch({
  executablePath: onPath.find(existsSync) ?? assert.fail('there is no chromium on PATH'),
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} name */
export function example(name) {
  return { name, text: readFileSync(join(root, 'examples', name), 'utf8') };
}

/**
 * @param {string[]} words
 * @param {string} [input]
 */
export function plsc(words, input) {
  return spawnSync(plscPath, words, { cwd: folder, input, encoding: 'utf8' });
}

/**
 * A test of the page that `plsc explore` writes for one program.
 * @param {string} title
 * @param {Setup} setup
 * @param {(page: Page) => Promise<void>} drive
 */
export function pageTest(
  title,
  { name, text, flags = [], input, at = '', status = 0, window },
  drive,
) {
  test(title, async () => {
    writeFileSync(join(folder, name), text);
    const feed = input === undefined ? [] : ['--input=-'];
    const written = plsc(['explore', name, '-o', 'page.html', ...flags, ...feed], input);
    assert.equal(written.status, status, written.stderr);

    await visit(`${pathToFileURL(join(folder, 'page.html'))}#${at}`, drive, window);
  });
}

/**
 * Opens a page with storage of its own. It fails on any message to the console, dialog or further request.
 * @param {string} url
 * @param {(page: Page) => Promise<void>} drive
 * @param {Setup['window']} [window]
 */
export async function visit(url, drive, window) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...window });
  /** @type {string[]} */
  const complaints = [];
  const isOwn = (/** @type {string} */ it) =>
    it.startsWith(url.split('#')[0]) || it.startsWith('blob:');
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(`${error.stack}`));
  page.on('dialog', (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
  page.on('request', (request) => isOwn(request.url()) || complaints.push(request.url()));
  try {
    await page.goto(url);
    await page.locator('#tabs button').first().waitFor();
    await drive(page);
  } finally {
    await page.close();
    assert.deepEqual(complaints, []);
  }
}

/** The page that `build-playground` has written. */
export const playground = pathToFileURL(
  process.env.PLAYGROUND ?? join(root, 'target/playground.html'),
).href;

/**
 * Waits until the playground has caught up with its editor.
 * @param {Page} page
 */
export function settled(page) {
  return page.locator('#program[aria-busy=false]').waitFor({ state: 'attached' });
}

/**
 * Replaces the playground's program.
 * @param {Page} page
 * @param {string} text
 */
export async function enter(page, text, extension = 'pls') {
  await page.selectOption('#extension', extension);
  await page.locator('.cm-content').focus();
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
  await settled(page);
}

/**
 * @param {Page} page
 * @param {string} selector
 */
export async function texts(page, selector) {
  return (await page.locator(selector).allTextContents()).map((text) => text.trim());
}

/**
 * Asserts the text of each element that matches.
 * @param {Page} page
 * @param {string} selector
 * @param {string[]} wanted
 */
export async function shows(page, selector, wanted) {
  assert.deepEqual(await texts(page, selector), wanted);
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {RegExp} wanted
 */
export async function says(page, selector, wanted) {
  assert.match(await page.innerText(selector), wanted);
}

/**
 * A token of the source pane.
 * @param {Page} page
 * @param {number} line
 * @param {string} text
 */
export function token(page, line, text) {
  const row = page.locator(`#source .row:has(.from:text-is("${line}"))`);
  return row.locator('.text').getByText(text, { exact: true }).first();
}

/** @param {Page} page */
export async function litSource(page) {
  return (await page.locator('#source .text > .lit').allTextContents()).join('');
}

/**
 * @param {Page} page
 * @param {string} title
 */
export function openTab(page, title) {
  return page.locator('#tabs').getByText(title).click();
}

/**
 * Opens each view of each listed pass, and calls `check` on it.
 * @param {Page} page
 * @param {(view: string) => Promise<void>} [check]
 */
export async function tour(page, check) {
  const passes = await texts(page, '.pass:enabled .name');
  const views =
    'changes trace tree scopes flow dominators calls run analyses interference frame assembly';
  for (const view of views.split(' ')) {
    await goTo(page, ...passes.map((pass) => `pass=${pass}&view=${view}&at=0-400&step=9999`));
    await check?.(view);
  }
}

/**
 * @param {Page} page
 * @param {string[]} fragments
 */
export function goTo(page, ...fragments) {
  return page.evaluate((hashes) => {
    for (const hash of hashes) {
      history.replaceState(null, '', `#${hash}`);
      dispatchEvent(new HashChangeEvent('hashchange'));
    }
  }, fragments);
}
