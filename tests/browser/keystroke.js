// Times how soon the playground's open view follows a keystroke. See docs/performance.md.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { enter, folder, goTo, playground, plsc, settled, visit } from './support.js';

const procedure = (
  /** @type {number} */ number,
) => `procedure p${number}(n: integer; var sum: integer);
var i: integer;
begin
  i := 1;
  while i <= n do
  begin
    if a[i] > ${number} then sum := sum + a[i] else a[i] := sum - i;
    i := i + 1
  end
end;
`;
const numbers = [...Array(18).keys()];
const calls = numbers.map((it) => `  p${it}(9, sum);\n`).join('');
const text = `program p; var a: array [9] of integer; sum: integer;\n${numbers.map(procedure).join('')}begin\n${calls}writeln(1) end.`;

const median = (/** @type {number[]} */ times) =>
  times.sort((a, b) => a - b)[times.length >> 1].toFixed(0);

test('keystrokes', () =>
  visit(playground, async (page) => {
    writeFileSync(join(folder, 'a.pls'), text);
    const start = performance.now();
    for (let run = 0; run < 10; run++) plsc(['check', 'a.pls']);
    console.log(
      `${text.split('\n').length} lines; ten native checks: ${(performance.now() - start).toFixed(0)} ms`,
    );

    await settled(page);
    await enter(page, text);
    for (let back = 0; back < ') end.'.length; back++) await page.keyboard.press('ArrowLeft');
    const places = [
      'resolve',
      'ssa',
      'tac',
      'parse&view=tree',
      'ssa&view=flow',
      'cfg&view=analyses',
      'lower&view=run',
      'riscv&view=assembly',
      'ssa&view=trace',
    ];
    for (const place of places) {
      await goTo(page, `pass=${place}`);
      const times = [];
      for (let stroke = 0; stroke < 10; stroke++) {
        const timing = await page.evaluateHandle(untilRedrawn);
        await page.keyboard.press(stroke % 2 ? 'Backspace' : '7');
        times.push(await timing.evaluate((it) => it.done));
        await settled(page);
      }
      console.log(`${place.padEnd(22)}${median(times)} ms`);
    }
  }));

/** From the key to the end of the frame that shows new data. */
function untilRedrawn() {
  let start = 0;
  addEventListener('keydown', (event) => (start = event.timeStamp), { once: true, capture: true });
  /** @type {Promise<number>} */
  const done = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.getElementById('pass-name') ?? document, { childList: true });
  });
  return { done };
}
