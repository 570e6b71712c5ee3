// Uses the explorer's page as a student would.

import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import {
  example,
  goTo,
  litSource,
  openTab,
  pageTest,
  plsc,
  texts,
  token,
  tour,
} from './support.js';

/** @import { Page } from 'playwright-core' */

const [primes, collatz, interest, average] = [
  'primes.pls',
  'collatz.pl0',
  'interest.pl22',
  'average.pls',
].map(example);

/** @type {(page: Page, selector: string, wanted: string[]) => Promise<void>} */
const shows = async (page, selector, wanted) =>
  assert.deepEqual(await texts(page, selector), wanted);

/** @type {(page: Page, selector: string, wanted: RegExp) => Promise<void>} */
const says = async (page, selector, wanted) => assert.match(await page.innerText(selector), wanted);

for (const program of [primes, collatz, interest]) {
  pageTest(
    `every view of every pass opens for ${program.name}`,
    { ...program, flags: ['-O2'] },
    async (page) => {
      await page.check('#unfold');
      const mainLine = plsc(['passes', '--names']).stdout.trim().split('\n');
      assert.deepEqual((await texts(page, '.pass .name')).slice(0, mainLine.length), mainLine);
      await tour(page);
      const output = await page.textContent('#run-output');
      assert.equal(output, plsc(['run', program.name]).stdout);
    },
  );
}

pageTest('arrow keys step past the passes that changed nothing', primes, async (page) => {
  await shows(page, '#pass-name', ['lex']);
  for (const name of ['parse', 'resolve', 'typecheck', 'io']) {
    await page.keyboard.press('ArrowRight');
    await shows(page, '#pass-name, .pass[aria-current] .name', [name, name]);
  }
  await page.getByRole('button', { name: 'No change: coerce' }).click();
  await page.keyboard.press('ArrowUp');
  await shows(page, '#pass-name, #no-change:visible', ['trace-stores', 'No change']);
});

pageTest('the fragment keeps the place', { ...collatz, at: 'pass=odd' }, async (page) => {
  await page.selectOption('#procedure', 'main.advance');
  await page.selectOption('#base', 'parse');
  await token(page, 6, 'odd').click();
  await page.waitForURL(/at=/);
  await page.mouse.move(0, 0);
  await page.reload();
  await page.locator('#after .row').first().waitFor();
  await shows(page, '#before-title, #after-title', ['After parse', 'After odd']);
  await shows(page, '#after .row:first-child .text', ['procedure main.advance']);
  assert.equal(await litSource(page), 'odd n');

  await goTo(page, 'pass=nothing&view=__proto__&proc=x&from=&at=9-1&step=-4');
  await shows(page, '#pass-name', ['lex']);
});

pageTest(
  'a pass shows its changes and its remarks',
  { ...collatz, at: 'pass=odd' },
  async (page) => {
    await shows(page, '#before .removed .text, #before mark', ['if odd n then', 'odd']);
    await shows(page, '#after .added .text', ['if (n % 2) <> 0 then']);
    await shows(page, '#before .removed .sign, #after .added .sign', ['−', '+']);
    await shows(page, '.pass[aria-current] .amount', ['+1−1']);
    await page.getByRole('button', { name: 'leaves a remainder' }).hover();
    assert.equal(await litSource(page), 'odd n');
    await page.getByRole('button', { name: 'Unified' }).click();
    await shows(page, '#after :is(.removed, .added) .text', [
      'if odd n then',
      'if (n % 2) <> 0 then',
    ]);
    await page.getByRole('button', { name: 'Example' }).click();
    await says(page, '#pass-notes pre', /odd n then +⇒/);
  },
);

pageTest('any two passes can be compared', { ...collatz, at: 'pass=updates' }, async (page) => {
  await page.selectOption('#base', 'typecheck');
  await shows(page, '#before .removed .text', [
    'const start = 27',
    'n := start',
    'n /= 2',
    'steps += 1',
  ]);
  await shows(page, '#after .added .text', ['n := 27', 'n := n / 2', 'steps := steps + 1']);
});

pageTest(
  'source and code light each other',
  { ...primes, flags: ['-O0'], at: 'pass=lower' },
  async (page) => {
    await token(page, 22, 'composite').hover();
    await shows(page, '#after .lit .text', [
      'check n in 1..50',
      't1 := n - 1',
      't2 := composite[t1]',
    ]);
    await shows(page, '#before .lit .from', ['22', '22']);
    await page.locator('#after .row', { hasText: 'call main.strike(n)' }).click();
    assert.equal(await litSource(page), 'strike(n)');
    await page.locator('.pass', { hasText: /^tac/ }).click();
    await shows(page, '#after .lit .text', ['param P01N', 'call P01STRIKE, 1']);
    await page.keyboard.press('Escape');
    await shows(page, '.lit', []);

    await token(page, 24, 'write').dragTo(token(page, 25, ';'), { sourcePosition: { x: 1, y: 5 } });
    await page.mouse.move(0, 0);
    await shows(page, '#after .lit .text', ["write ' '", 'write P01N']);
  },
);

pageTest('the keyboard alone traces a line', { ...collatz, flags: ['-O0'] }, async (page) => {
  while (!(await page.locator('#source:focus').count())) await page.keyboard.press('Tab');
  for (let line = 0; line < 7; line++) await page.keyboard.press('ArrowDown');
  await page.keyboard.press('2');
  await shows(page, '#trace .name', [
    'lex',
    'parse',
    'resolve',
    'typecheck',
    'updates',
    'designate',
    'tac',
    'select',
    'allocate',
    'convention',
  ]);
  assert.ok((await texts(page, '#trace .text')).includes('P01STEPS := P01STEPS + 1'));
});

const order = {
  name: 'order.pl0',
  text: 'var a, b, c; begin ? a; ? b; c := 2 * 3; ! (a - b) / 7 end.',
};

pageTest('the trace says where code disappears', { ...order, at: 'view=trace' }, async (page) => {
  await token(page, 1, ':=').click();
  await shows(page, '#trace .gone', ['Nothing is left of it.']);
});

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

pageTest('a run steps forward and back', { ...average, input: '3\n4\n' }, async (page) => {
  await openTab(page, 'Run');
  await shows(page, '#pass-name, #source .current .from', ['11', 'lower']);
  while ((await page.locator('.frame').count()) < 2) await page.keyboard.press('ArrowRight');
  await shows(page, '.frame h4', ['main.addline 6', 'mainline 14']);
  await shows(page, '.frame:first-child dl > div', ['amount3']);
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('ArrowRight');
  await shows(page, '.frame div:has(> dd > mark)', ['total3.0']);
  await shows(page, '#run-code .current .text', ['count := count + 1']);
  await page.keyboard.press('ArrowLeft');
  await says(page, '.frame:last-of-type', /total\s+0\.0/);
  await shows(page, '#run-output', ['']);

  await page.getByRole('button', { name: 'After tac' }).click();
  // In real time, a step could come and go between two looks at the page.
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.click('#run-play');
  await page.clock.runFor(300);
  await says(page, '#run-position', /^Step 2 of/);
  await page.click('#run-last');
  assert.equal(Number(await page.textContent('#run-output')), 3.5);
  await says(page, '#run-ending', /ends here/);
});

pageTest(
  'a run shows its error',
  { ...average, input: '', at: 'pass=tac&view=run&step=99' },
  async (page) => {
    await says(page, '#run-ending', /Run-time error on line 16: division by zero/);
    await shows(page, '#source .current .from', ['16']);
  },
);

pageTest(
  'a program that reads needs input to run',
  { ...average, at: 'view=run' },
  async (page) => {
    await says(page, '#absent', /--input=FILE/);
  },
);

const endless = {
  name: 'endless.pl0',
  text: 'procedure p; var n; begin n := 1; call p end; call p.',
};

pageTest(
  'an endless run is cut short',
  { ...endless, at: 'pass=lower&view=run&step=99999' },
  async (page) => {
    await says(page, '#run-ending', /The recording stops after/);
    await says(page, '#run-frames', /more frames/);
    await openTab(page, 'Call graph');
    assert.equal(await page.locator('.arrow').count(), 2);
  },
);

const faulty = {
  name: 'faulty.pls',
  text: average.text.replace('total + a', 'totl + a'),
  status: 1,
};

pageTest('a program with errors shows them, and the passes it reached', faulty, async (page) => {
  await page.getByRole('button', { name: 'E0301' }).click();
  assert.equal(await litSource(page), 'totl');
  await shows(page, '#source .text > .error', ['totl']);
  await says(page, '#passes', /Not reached: lower/);
  await tour(page);
  await openTab(page, 'Run');
  await says(page, '#absent', /errors cannot run/);
});

const HOSTILE =
  "</script><!--<script>alert(1)</script><img src=x onerror=alert(2)>&amp; `${x}` 汉😀\u2028'";
const hostile = {
  name: '<img src=x onerror=alert(3)>"&amp;.pl22',
  text: `PROGRAM P; VAR s: STRING;\r\nBEGIN\rREADLN(s); PRINTLN("${HOSTILE}"); PRINTLN(s)\r\nEND.`,
  input: '<svg onload=alert(4)>\n',
};

pageTest("the user's text stays text", hostile, async (page) => {
  await shows(page, '#file', [hostile.name]);
  await shows(page, '#source .string', [`"${HOSTILE}"`]);
  await tour(page, async () =>
    assert.equal(await page.locator('body :is(img, script)').count(), 0),
  );
  await shows(page, '#run-output', [`${HOSTILE}\n<svg onload=alert(4)>`]);
  await goTo(page, 'pass=cfg&view=flow');
  await page.locator('.line', { hasText: '</script><!--' }).hover();
  assert.ok((await litSource(page)).includes(HOSTILE));
  await page.locator('.line', { hasText: 'write s' }).hover();
  assert.match(await litSource(page), /^(PRINTLN\(s\)|s)$/);
});

const code = plsc(['--lang=pl0'], collatz.text).stdout;

pageTest('three-address text has a page', { name: 'collatz.tac', text: code }, async (page) => {
  await shows(page, '#language, .stage:first-child .name', ['three-address code', 'tac']);
  await page.locator('#after .row', { hasText: ':= 27' }).hover();
  assert.equal(await litSource(page), 'P01N := 27');
  await tour(page);
  await says(page, '#run-output', /111/);
});

pageTest(
  'one procedure has a page',
  { ...primes, flags: ['-O0', '--dump-proc=strike'] },
  async (page) => {
    // Its own lines, and the declarations that it can see.
    assert.equal((await texts(page, '#source .from')).join(' '), '1 3 4 6 7 8 9 10 11 12 13 14 15');
    await tour(page);
  },
);

const phone = { viewport: { width: 380, height: 740 }, colorScheme: /** @type {const} */ ('dark') };

pageTest('a narrow, dark window works', { ...collatz, window: phone }, async (page) => {
  await page.getByRole('button', { name: 'Passes' }).click();
  await page.locator('.pass', { hasText: /^odd/ }).click();
  await shows(page, '#pipeline:visible, #before:visible, #after-title', ['repeat-loops → odd']);
  await tour(page, async () =>
    assert.equal(await page.evaluate(() => document.body.scrollWidth), 380),
  );
  const red = () =>
    page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)));
  assert.ok((await red()) < 50);
  await page.click('#theme');
  assert.ok((await red()) > 200);
});

/** All in one procedure, which is the hard case for comparing and for pictures. */
const long = {
  name: 'long.pls',
  text: [
    'program long; var a: array [9] of integer; i, s: integer; begin read(s);',
    ...Array.from(
      { length: 500 },
      (_, n) =>
        `i := 1;\nwhile i < 9 do begin\nif s > ${n} then a[i] := s - i * ${n} else s := s + a[i];\ni := i + 1 end;`,
    ),
    'writeln(s) end.',
  ].join('\n'),
  input: '7',
};

pageTest('of 2,000 lines, only those in view are drawn', long, async (page) => {
  assert.ok(statSync(new URL(page.url())).size < 10_000_000);
  await tour(page, async () => assert.ok((await page.locator('body *').count()) < 25_000));
  await goTo(page, 'pass=tac');
  await page.locator('#source').press('End');
  await token(page, 2002, 'writeln').click();
  await says(page, '#after .lit >> nth=-1', /new_line/);
  await goTo(page, 'pass=cfg&view=flow');
  await page.locator('.stub .line').first().dispatchEvent('click');
  await shows(page, '#part option:checked', ['Part 2 of 21']);
  await token(page, 2002, 'writeln').click();
  await shows(page, '.line.lit', ['write s', 'new_line']);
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
