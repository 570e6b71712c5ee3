// Uses the playground as a student would, and holds its compiler to the native one.

import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  enter,
  folder,
  openTab,
  playground,
  plsc,
  root,
  settled,
  texts,
  visit,
} from './support.js';

/** @import { Page } from 'playwright-core' */

const DOUBLE = 'program p; var n: integer;\nbegin read(n); writeln(n * 2) end.';

/** @type {(title: string, at: string, drive: (page: Page) => Promise<void>) => void} */
const playgroundTest = (title, at, drive) =>
  void test(title, () =>
    visit(`${playground}#${at}`, (page) => settled(page).then(() => drive(page))),
  );

/** @type {(page: Page, outcome: string | RegExp) => Promise<string | null>} */
async function run(page, outcome) {
  await page.click('#start');
  await page.locator('#outcome').getByText(outcome).waitFor();
  return page.textContent('#output');
}

playgroundTest(
  'the open view follows typing, and comes back after an error',
  'pass=lower',
  async (page) => {
    await enter(page, DOUBLE.replace('2) end.', ''));
    assert.deepEqual(await texts(page, '#pass-name'), ['coerce']);
    await page.keyboard.type('21) end.');
    await settled(page);
    assert.ok((await texts(page, '#after .text')).includes('t1 := n * 21'));
  },
);

playgroundTest('an error is marked in place', '', async (page) => {
  await enter(page, DOUBLE.replace('n * 2', '"é😀"); writeln(total'));
  assert.ok((await texts(page, '.cm-lintRange-error')).includes('total'));
  await enter(page, 'x := 1\ngoto', 'tac');
  assert.match(await page.innerText('#refusal'), /program\.tac:2/);
  await enter(page, 'x := 1 + 2\nwrite x', 'tac');
  assert.equal(await run(page, 'ended'), '3');
});

playgroundTest('a program runs on its input, and can be stepped', '', async (page) => {
  await enter(page, DOUBLE);
  await page.fill('#input', '21');
  assert.equal(await run(page, 'ended'), '42\n');
  await settled(page);
  await page.click('#step');
  await page.click('#run-forward');
  assert.deepEqual(await texts(page, '.frame mark'), ['21']);
  await page.fill('#input', 'x');
  await run(page, /program\.pls:2.*run-time error/);
});

playgroundTest('an endless run leaves the page alive, and can be stopped', '', async (page) => {
  await enter(page, 'program p; begin writeln(7); while 1 = 1 do end.');
  await page.click('#start');
  await page.locator('#output').getByText('7').waitFor();
  await openTab(page, 'Flow graph');
  await page.click('#stop');
  await page.getByText('Stopped.').waitFor();
  await enter(page, 'program p; begin while 1 = 1 do writeln(1234567) end.');
  await run(page, '200 kB');
});

playgroundTest('a link and a reload keep the work, as text', 'pass=parse', async (page) => {
  const markup = '</script><img src=x onerror=alert(1)>';
  await enter(page, `PROGRAM p; BEGIN PRINTLN("${markup}") END.`, 'pl22');
  await page.selectOption('#level', '2');
  await page.fill('#input', markup);
  /** @param {Page} page */
  const hasWork = async (page) => {
    await page.locator('#after').getByText(markup).waitFor();
    assert.deepEqual(
      [await page.inputValue('#level'), await page.inputValue('#input')],
      ['2', markup],
    );
    assert.deepEqual(await texts(page, '#pass-name'), ['parse']);
    assert.equal(await run(page, 'ended'), `${markup}\n`);
  };
  await page.reload();
  await hasWork(page);
  await page.click('#share');
  await page.locator('#link').waitFor();
  const link = await page.inputValue('#link');
  await visit(link, hasWork);
  await visit(link.slice(0, -9), (page) => page.getByText('This link is damaged').waitFor());
});

const frozenLink = readFileSync(join(root, 'tests/frozen/1/playground.link'), 'utf8').trim();
playgroundTest('a link of format version 1 still opens', frozenLink, async (page) => {
  await page.locator('.cm-content').getByText('frozen').first().waitFor();
  await settled(page);
  assert.deepEqual(await texts(page, '#pass-name, #language'), ['PL/0', 'allocate']);
  assert.deepEqual(
    [await page.inputValue('#level'), await page.inputValue('#registers')],
    ['2', '3'],
  );
  assert.equal(await run(page, 'ended'), '42\n');
});

playgroundTest('its results are those of the native compiler', '', async (page) => {
  const paths = ['examples', 'snapshots'].flatMap((it) =>
    readdirSync(join(root, it)).map((name) => join(root, it, name)),
  );
  const programs = paths.filter((it) => /\.(pls|pl0|pl22|ob0)$/.test(it));
  assert.ok(programs.length > 50);
  for (const path of programs) {
    const [name, text] = [`program.${path.split('.').at(-1)}`, readFileSync(path, 'utf8')];
    const inputFile = path.replace(/\w+$/, 'in');
    const input = existsSync(inputFile) ? readFileSync(inputFile, 'utf8') : '5\n';
    writeFileSync(join(folder, name), text);
    plsc(['explore', '-O2', name, '--input=-', '-o', 'page.html'], input);
    const [, json] =
      /<script id=data[^>]*>(.*?)<\/script>/s.exec(
        readFileSync(join(folder, 'page.html'), 'utf8'),
      ) ?? [];

    const question = { name, text, input, level: 2, strict: false, registers: null };
    const shown = await ask(page, { ...question, task: { show: null } });
    assert.deepEqual(shown.reply.data, JSON.parse(json), path);
    const ran = await ask(page, { ...question, task: 'run' });
    assert.equal(ran.output, plsc(['run', name], input).stdout, path);
  }
});

/**
 * Asks the page's own worker and compiler.
 * @param {Page} page
 * @param {object} question
 * @returns {Promise<{ reply: any, output: string }>}
 */
async function ask(page, question) {
  const asking = async (/** @type {string} */ json) => {
    const embedded = (/** @type {string} */ id) =>
      JSON.parse(document.getElementById(id)?.textContent ?? '');
    const kept = /** @type {any} */ (globalThis);
    if (!kept.compiled) {
      const bytes = Uint8Array.from(atob(embedded('compiler')), (it) => it.charCodeAt(0));
      const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream('gzip'));
      kept.compiled = await WebAssembly.compile(await new Response(stream).arrayBuffer());
      kept.helper = new Worker(URL.createObjectURL(new Blob([embedded('worker')])));
    }
    let output = '';
    return new Promise((resolve) => {
      kept.helper.onmessage = (/** @type {MessageEvent} */ { data }) =>
        data.output
          ? (output += new TextDecoder().decode(data.output))
          : resolve([data.reply, output]);
      kept.helper.postMessage({ module: kept.compiled, json });
    });
  };
  const [reply, output] = await page.evaluate(asking, JSON.stringify(question));
  return { reply: JSON.parse(reply), output };
}
