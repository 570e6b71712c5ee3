// The explorer's trees, graphs, analyses and back end.

import assert from 'node:assert/strict';
import { order, primes } from './programs.js';
import {
  example,
  goTo,
  litSource,
  openTab,
  pageTest,
  says,
  shows,
  texts,
  token,
} from './support.js';

pageTest(
  'the syntax tree keeps operands in order',
  { ...order, at: 'pass=parse&view=tree' },
  async (page) => {
    const box = (/** @type {string} */ text) =>
      page.locator(`.box:has(tspan:text-is("${text}"))`).last();
    const [a, b, minus, seven] = await Promise.all(
      ['a', 'b', '-', '7'].map((it) => box(it).boundingBox()),
    );
    assert.ok(a && b && minus && seven && a.x < b.x && minus.x < seven.x && minus.y < a.y);
    await box('-').hover();
    assert.match(await litSource(page), /^\(?a - b\)?$/);
  },
);

pageTest('the pictures show the program', { ...primes, flags: ['-O0'] }, async (page) => {
  await openTab(page, 'Flow graph');
  await shows(page, '#pass-name', ['cfg']);
  await shows(page, '.in-loop .badge', ['↺', '↺', '↺', '↺']);
  assert.equal(await page.locator('.arrow.back').count(), 1);
  await token(page, 13, '+').click();
  await shows(page, '.line.lit', ['multiple := multiple + step']);

  await openTab(page, 'Dominators');
  assert.deepEqual(
    [await page.locator('.box').count(), await page.locator('.arrow').count()],
    [4, 3],
  );
  await openTab(page, 'Call graph');
  await shows(page, '.box', ['main', 'main.strike']);
  await openTab(page, 'Scopes');
  await shows(page, '.box:last-child .line', [
    'procedure strike(step: integer)',
    'var multiple: integer',
  ]);
  await goTo(page, 'pass=parse&view=flow');
  await says(page, '#absent', /Go to cfg/);
});

pageTest('a picture pans and zooms', { ...primes, at: 'pass=cfg&view=flow' }, async (page) => {
  const place = async () => (await page.locator('.box').first().boundingBox()) ?? assert.fail();
  const start = await place();
  await page.mouse.move(start.x + 20, start.y + 35);
  await page.mouse.down();
  await page.mouse.move(start.x + 70, start.y + 135, { steps: 3 });
  await page.mouse.up();
  assert.equal(Math.round((await place()).y - start.y), 100);
  await page.keyboard.press('Shift+ArrowDown');
  assert.equal(Math.round((await place()).y - start.y), 40);
  await page.keyboard.press('+');
  const zoomed = await place();
  assert.ok(zoomed.width > 1.2 * start.width);
  await page.mouse.wheel(0, 100);
  while ((await place()).width >= zoomed.width) await page.waitForTimeout(10);
  await page.click('#zoom-fit');
  assert.deepEqual(await place(), start);
  assert.doesNotMatch(page.url(), /at=/);
});

pageTest(
  'an analysis steps through its rounds, and marks what changed',
  { ...example('exercise.tac'), flags: ['-O'], at: 'pass=cfg&view=analyses' },
  async (page) => {
    const live = async () =>
      (await texts(page, '#scene .line')).filter((it) => it.startsWith('# out'));
    assert.deepEqual((await live()).sort(), [
      '# out = {a, b}',
      '# out = {a, b}',
      '# out = {a, b}',
      '# out = {}',
    ]);
    assert.match(await page.locator('#round').innerText(), /the fixed point/);
    await page.locator('#round-first').click();
    assert.deepEqual(new Set(await live()), new Set(['# out = {}']));
    await page.keyboard.press('ArrowRight');
    assert.ok((await texts(page, '#scene .changed')).includes('# in  = {a}'));
    await page.locator('#analysis').selectOption('dominators');
    assert.ok((await texts(page, '#scene .line')).includes('# idom       = L3'));
  },
);

pageTest(
  'the back end shows its colours, its frames and its assembly',
  { ...example('nested.pls'), flags: ['-O0'], at: 'proc=main.total.add' },
  async (page) => {
    await openTab(page, 'Interference');
    assert.equal(await page.locator('#pass-name').innerText(), 'allocate');
    assert.ok((await texts(page, '#scene .line')).includes('%i'));
    assert.ok((await page.locator('#scene .outline[style]').count()) > 3);
    await page.locator('#tabs').getByText('Frame').click();
    assert.ok((await texts(page, '#scene .line')).some((it) => /^fp-24 .* static link$/.test(it)));
    await openTab(page, 'Assembly');
    await token(page, 6, '+').click();
    assert.ok((await texts(page, '#assembly .row.lit .text')).some((it) => it.startsWith('add ')));
  },
);
