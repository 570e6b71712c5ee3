// What a teacher shows on a projector.

import assert from 'node:assert/strict';
import { example, goTo, pageTest, texts } from './support.js';

const squares = example('squares.pls');
const nested = {
  name: 'nested.pl0',
  text: `var n;
procedure outer;
  var k;
  procedure inner;
  begin k := k - 1; if k > 0 then call inner else ! 1 / k end;
begin k := n; call inner end;
begin n := 2; call outer end.`,
};

for (const [width, height] of [
  [1280, 720],
  [1024, 768],
  [853, 480],
  [683, 512],
]) {
  const setup = { ...example('nested.pls'), window: { viewport: { width, height } } };
  pageTest(`a presentation clips nothing at ${width} by ${height}`, setup, async (page) => {
    for (const place of ['ssa&view=changes', 'cfg&view=analyses', 'lower&view=run&step=9']) {
      for (const panes of [1, 2]) {
        await goTo(page, `pass=${place}&panes=${panes}`);
        // The page fits itself to its panes in the next frame.
        await page.evaluate(
          () => new Promise((done) => requestAnimationFrame(() => setTimeout(done))),
        );
        const outside = await page
          .locator('button:visible, select:visible, .rows:visible')
          .evaluateAll((all) =>
            all.flatMap((it) => {
              const { right, bottom, height } = it.getBoundingClientRect();
              const isInside = right <= innerWidth + 1 && bottom <= innerHeight + 1 && height > 8;
              return isInside || it.closest('.scrolls') ? [] : it.id || it.textContent;
            }),
          );
        assert.deepEqual(outside, [], place);
      }
    }
  });
}

pageTest('keys start a presentation, hide the source and go on', squares, async (page) => {
  const size = () =>
    page.locator('#after').evaluate((it) => parseFloat(getComputedStyle(it).fontSize));
  const before = await size();
  for (const key of ['p', 's', 'PageDown']) await page.keyboard.press(key);
  assert.ok((await size()) > 1.5 * before && !(await page.isVisible('#source')));
  assert.deepEqual(await texts(page, '#pass-name'), ['parse']);
});

const sum = {
  name: 'sum.pl0',
  text: 'var a, b, c, d; d := (a - b) * c.',
  at: 'pass=resolve&view=tree',
};
pageTest("a tree's leaves are in source order", sum, async (page) => {
  const boxes = await page
    .locator('#scene .box')
    .evaluateAll((all) =>
      all.map((it) => ({ name: it.textContent[0], x: it.getBoundingClientRect().x })),
    );
  const leaves = boxes.filter((it) => /[a-d]/.test(it.name)).sort((a, b) => a.x - b.x);
  assert.equal(leaves.map((it) => it.name).join(''), 'dabc');
});

pageTest(
  'a value shows its definition and its uses',
  { ...squares, at: 'pass=ssa' },
  async (page) => {
    await page.getByRole('button', { name: 'Result', exact: true }).click();
    await page.locator('#after .text').getByText('i.3', { exact: true }).first().click();
    const lines = (/** @type {string} */ role) =>
      texts(page, `#after .text:has([data-value=${role}])`);
    assert.deepEqual(await lines('definition'), ['i.3 := i.2 + 1']);
    assert.deepEqual(await lines('use'), [
      'i.2 := phi(L4: i.1, L3: i.3)',
      'if i.3 <= 4 goto L3 else L2',
    ]);
  },
);

for (const pass of ['lower', 'pcode']) {
  const setup = { ...nested, at: `pass=${pass}&view=run&step=9999` };
  pageTest(`a run after ${pass} draws both kinds of link`, setup, async (page) => {
    const links = (/** @type {string} */ kind) =>
      page
        .locator(`.links .${kind}`)
        .evaluateAll((all) => all.map((it) => `${it.dataset.from}→${it.dataset.to}`));
    assert.deepEqual(await links('dynamic'), ['3→2', '2→1', '1→0']);
    assert.deepEqual(await links('static'), ['3→1', '2→1', '1→0']);
    if (pass !== 'pcode') return;
    // The frames of the main program and of `outer` have three links and a variable each.
    const cells = await texts(page, '.frame:first-child :is(dt, dd)');
    assert.deepEqual(cells.slice(0, 4), ['12 static link', '5', '13 dynamic link', '9']);
    assert.deepEqual(cells.slice(6), ['15 operand', '1', '16 operand', '0']);
  });
}
