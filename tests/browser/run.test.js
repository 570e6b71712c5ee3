// Steps through a recorded run in the explorer.

import assert from 'node:assert/strict';
import { average } from './programs.js';
import { openTab, pageTest, says, shows } from './support.js';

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
