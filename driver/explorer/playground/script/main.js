// Starts the playground: the explorer's page, with an editor and a console.

import { load } from '../../page/script/data.js';
import { byId, embedded, fill } from '../../page/script/dom.js';
import { setUpPage } from '../../page/script/page.js';
import { fragment, update } from '../../page/script/state.js';
import { Compiler } from './compiler.js';
import { report, run, stop } from './console.js';
import { Editor } from './editor.js';
import { Follower } from './following.js';
import { asWork, pack, save, savedWork, unpack } from './work.js';

/** @import { Work } from './work.js' */

/** @type {{ name: string, text: string }[]} */
const examples = embedded('examples');
const MENUS = /** @type {const} */ (['extension', 'level', 'registers']);
const [input, strict] = [byId('input', HTMLTextAreaElement), byId('strict', HTMLInputElement)];

/** @returns {Work} */
function currentWork() {
  const [extension, level, registers] = MENUS.map((id) => byId(id, HTMLSelectElement).value);
  return {
    text: editor.text,
    input: input.value,
    strict: strict.checked,
    extension,
    level,
    registers,
  };
}

/** @param {Work} work */
function open(work) {
  for (const id of MENUS) {
    const menu = byId(id, HTMLSelectElement);
    menu.value = work[id];
    menu.selectedIndex = Math.max(menu.selectedIndex, 0);
  }
  [input.value, strict.checked] = [work.input, work.strict];
  if (editor.text !== work.text) editor.text = work.text;
  changed();
}

function changed() {
  if (!save(currentWork()))
    report('This browser will not keep your work. Share makes a link that holds it.', true);
  follower.follow(currentWork());
}

/** @param {string} hash */
async function openLink(hash) {
  const packed = new URLSearchParams(hash.slice(1)).get('work');
  if (packed === null) return;
  const work = await unpack(packed);
  if (work) open(work);
  else report('This link is damaged, and may have been cut short.', true);
  // From here on the stored work is the newer, so a reload must not open the link again.
  history.replaceState(null, '', `#${fragment()}`);
}

async function share() {
  const [link, fields] = [byId('link', HTMLInputElement), fragment()];
  fields.set('work', await pack(currentWork()));
  link.value = `${location.href.split('#')[0]}#${fields}`;
  byId('link-dialog', HTMLDialogElement).showModal();
  link.select();
}

function setUpControls() {
  const menu = byId('example', HTMLSelectElement);
  fill(menu, [new Option('Examples…'), ...examples.map((it) => new Option(it.name))]);
  menu.addEventListener('change', () => {
    const { name, text } = examples[menu.selectedIndex - 1];
    menu.selectedIndex = 0;
    open({ ...currentWork(), text, extension: name.split('.')[1] });
  });
  for (const id of [...MENUS, 'strict', 'input']) byId(id).addEventListener('input', changed);
  byId('start').addEventListener('click', () => run(currentWork()));
  byId('stop').addEventListener('click', stop);
  byId('step').addEventListener('click', () =>
    update({ view: 'run', step: 0, wanted: currentWork().extension === 'tac' ? 'tac' : 'lower' }),
  );
  byId('share').addEventListener('click', share);
  addEventListener('hashchange', () => openLink(location.hash));
}

const { hash } = location;
const firstExample = asWork(examples.find((it) => it.name === 'squares.pls'));
const work = savedWork() ?? firstExample;
const editor = new Editor(work.text, { edited: changed, run: () => run(currentWork()) });
const follower = new Follower(editor);

// The page needs something to show, and the student's text may not compile.
const blank = await new Compiler().ask(asWork({ text: 'program p; begin end.' }), { show: null });
await load(blank?.data);
setUpPage({ isLive: true });
editor.followPage();
setUpControls();
open(work);
await openLink(hash);
