// Puts the explorer's page, the editor and the compiler in one file. `build-playground` runs it.

import { buildSync } from 'esbuild';
import { readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const MAX_BYTES = 3_000_000;
const [compiler, out] = process.argv.slice(2);
const here = import.meta.dirname;

/** @param {string} path */
const read = (path) => readFileSync(join(here, path), 'utf8');

/** @param {string} entry */
function bundle(entry) {
  const entryPoints = [join(here, entry)];
  return buildSync({ entryPoints, bundle: true, minify: true, format: 'esm', write: false })
    .outputFiles[0].text;
}

/** @type {(id: string, value: unknown) => string} */
const json = (id, value) =>
  `<script id=${id} type=application/json>${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`;

const examples = readdirSync(join(here, '../../../examples'))
  .filter((name) => /\.(pls|pl0|pl22|ob0|tac)$/.test(name))
  .map((name) => ({ name, text: read(`../../../examples/${name}`) }));

const head = [
  `<style>${bundle('style.css')}</style>`,
  json('examples', examples),
  json('compiler', gzipSync(readFileSync(compiler), { level: 9 }).toString('base64')),
  json('worker', bundle('script/worker.js')),
  `<script>/*\n${read('../vendor/dagre/LICENSE')}*/\n${read('../vendor/dagre/dagre.min.js')}</script>`,
  `<script>/*\n${read('../vendor/jsdiff/LICENSE')}*/\n${read('../vendor/jsdiff/diff.min.js')}</script>`,
  `<script type=module>/* CodeMirror:\n${read('node_modules/@codemirror/view/LICENSE')}*/\n${bundle('script/main.js')}</script>`,
];

/** @type {[mark: string, replacement: string][]} */
const changes = [
  [
    "script-src 'unsafe-inline';",
    "script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:;",
  ],
  ['<details id="diagnostics"', `${read('controls.html')}<details id="diagnostics"`],
  ['</head>', `${head.join('\n')}\n</head>`],
];
let page = read('../page/index.html');
for (const [mark, replacement] of changes) {
  if (!page.includes(mark)) throw new Error(`index.html has lost its \`${mark}\``);
  page = page.replace(mark, () => replacement);
}

const bytes = Buffer.byteLength(page);
if (bytes > MAX_BYTES)
  throw new Error(`the page has ${bytes} bytes, and the limit is ${MAX_BYTES}`);
writeFileSync(`${out}.draft`, page);
renameSync(`${out}.draft`, out);
console.log(`wrote ${out}, of ${bytes} bytes`);
