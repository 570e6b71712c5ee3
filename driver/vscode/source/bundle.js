// Bundles the extension into `dist`, with the licence of every package that goes in.

import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const { metafile } = buildSync({
  entryPoints: ['source/extension.js'],
  outfile: 'dist/extension.cjs',
  bundle: true,
  minify: true,
  platform: 'node',
  external: ['vscode'],
  metafile: true,
});

/** @type {Set<string>} */
const folders = new Set();
for (const input of Object.keys(metafile.inputs)) {
  const folder = input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/);
  if (folder) folders.add(folder[0]);
}
writeFileSync('dist/licences.txt', [...folders].sort().map(notice).join('\n\n'));

/** @param {string} folder */
function notice(folder) {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${folder} has no licence file`);
  return `== ${folder.split('node_modules/').at(-1)} ==\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
}
