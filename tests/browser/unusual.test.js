// The explorer with faulty, hostile and long programs, and in a small window.

import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { average, collatz, primes } from './programs.js';
import {
  goTo,
  litSource,
  openTab,
  pageTest,
  plsc,
  says,
  shows,
  texts,
  token,
  tour,
} from './support.js';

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
