// Steps through the explorer's passes, and follows code back to its source.

import assert from 'node:assert/strict';
import { collatz, interest, order, primes } from './programs.js';
import { goTo, litSource, pageTest, plsc, says, shows, texts, token, tour } from './support.js';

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

pageTest('the trace says where code disappears', { ...order, at: 'view=trace' }, async (page) => {
  await token(page, 1, ':=').click();
  await shows(page, '#trace .gone', ['Nothing is left of it.']);
});
