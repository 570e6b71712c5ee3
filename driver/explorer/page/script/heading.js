// The bar along the top, and the heading that introduces the current pass.

import { data } from './data.js';
import { byId, fill, html, prose } from './dom.js';
import { neighbour, stepPass } from './pipeline.js';
import { state, update, watch } from './state.js';

export function setUpTopBar() {
  const menu = byId('procedure', HTMLSelectElement);
  watch([], () => {
    const name = data.file.slice(data.file.lastIndexOf('/') + 1);
    document.title = `${name} · plsc explorer`;
    byId('file').textContent = name;
    byId('file').title = data.file;
    byId('language').textContent = data.language;
    fill(menu, [new Option('All procedures'), ...data.procedures.map((it) => new Option(it.path))]);
  });
  menu.addEventListener('change', () => {
    update({ procedure: menu.selectedIndex === 0 ? null : menu.selectedIndex - 1 });
  });
  watch(['procedure'], () => (menu.selectedIndex = (state.procedure ?? -1) + 1));

  const drawer = byId('show-pipeline');
  drawer.addEventListener(
    'click',
    () => (drawer.ariaExpanded = `${drawer.ariaExpanded !== 'true'}`),
  );
  byId('theme').addEventListener('click', () => {
    const { style } = document.documentElement;
    const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
    style.colorScheme = (style.colorScheme || system) === 'dark' ? 'light' : 'dark';
  });
  byId('show-help').addEventListener('click', () => byId('help', HTMLDialogElement).showModal());
}

export function setUpHeading() {
  const [back, forward] = ['previous-pass', 'next-pass'].map((id) => byId(id, HTMLButtonElement));
  back.addEventListener('click', () => stepPass(-1));
  forward.addEventListener('click', () => stepPass(1));
  watch(['pass', 'procedure', 'unfolded'], () => {
    if (data.isPartial) return;
    back.ariaDisabled = `${!neighbour(-1)}`;
    forward.ariaDisabled = `${!neighbour(1)}`;
  });
  watch(['pass'], () => {
    const { name, takes, gives, purpose, documentation } = state.pass;
    byId('pass-name').textContent = name;
    byId('pass-levels').textContent = takes === gives ? gives : `${takes} → ${gives}`;
    fill(byId('pass-purpose'), prose(purpose));
    fill(byId('pass-notes'), blocksOf(documentation).slice(1));
  });
}

/**
 * The paragraphs and fenced examples of the comment that opens a pass's file.
 * @param {string} markdown
 */
function blocksOf(markdown) {
  return markdown.split(/^```.*\n/m).flatMap((part, index) => {
    if (index % 2) return [/** @type {HTMLElement} */ (html('pre', '', part))];
    const paragraphs = part.split('\n\n').filter((paragraph) => paragraph.trim());
    return paragraphs.map((paragraph) => html('p', '', ...prose(paragraph)));
  });
}
