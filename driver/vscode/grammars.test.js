// Colours text with each grammar, as VS Code does.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

const read = (path) => readFileSync(new URL(path, import.meta.url));
await oniguruma.loadWASM(read('node_modules/vscode-oniguruma/release/onig.wasm'));
const { grammars } = JSON.parse(read('package.json')).contributes;
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    JSON.parse(read(grammars.find((it) => it.scopeName === scope).path)),
});

async function coloured(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  const tokens = grammar.tokenizeLine(text, textmate.INITIAL).tokens;
  return tokens.map((it) => [
    text.slice(it.startIndex, it.endIndex).trim(),
    it.scopes[1] ?? 'plain',
  ]);
}

const SAMPLES = [
  [
    'pls',
    `if ending then WriteLn('''', "end", 2.5)`,
    {
      if: 'keyword',
      ending: 'plain',
      WriteLn: 'support',
      "''''": 'string',
      '"end"': 'string',
      2.5: 'constant',
    },
  ],
  [
    'pl0',
    'while x # 0 do call p # why',
    { while: 'keyword', '#': 'keyword.operator', do: 'keyword', '# why': 'comment' },
  ],
  [
    'pl22',
    'VAR s: STRING; { IF } GO_TO done',
    { VAR: 'storage', STRING: 'support', IF: 'comment', GO_TO: 'keyword', done: 'plain' },
  ],
  [
    'oberon0',
    '(* a (* b *) IF *) ELSIF x # 1',
    { IF: 'comment', ELSIF: 'keyword', '#': 'keyword.operator' },
  ],
  [
    'tac',
    'L1: t1 := widen x # in',
    { 'L1:': 'entity', t1: 'plain', widen: 'support', '# in': 'comment' },
  ],
];

for (const [language, text, wanted] of SAMPLES) {
  test(`the grammar of ${language} tells the kinds of token apart`, async () => {
    const tokens = await coloured(language, text);
    for (const [token, scope] of Object.entries(wanted)) {
      const found = tokens.find((it) => it[0] === token)?.[1];
      assert.ok(found?.startsWith(scope), `${token} is ${found} in ${tokens}`);
    }
  });
}

for (const language of ['pls', 'pl0', 'pl22', 'oberon0']) {
  test(`the grammar of ${language} has each of the lexer's keywords`, async () => {
    const [, list] = /const KEYWORDS.*= &\[([^\]]*)\]/.exec(
      read(`../../passes/syntax/lex/${language}.rs`),
    );
    const keywords = list.match(/\w+/g).map((it) => it.replace('GoTo', 'go_to').toUpperCase());
    assert.ok(keywords.length > 15);
    for (const word of keywords)
      assert.notEqual((await coloured(language, word))[0][1], 'plain', word);
  });
}
