// The paths here start from the repository's root, where `npm run lint` runs ESLint.

import js from '@eslint/js';
import globals from 'globals';

const MARKUP = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, dagre: 'readonly', Diff: 'readonly' } },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      'no-restricted-properties': [
        'error',
        ...MARKUP.map((property) => ({ property, message: "The user's text must stay text." })),
      ],
    },
  },
  { ignores: ['**/dist/'] },
  {
    files: ['tests/browser/**', 'driver/vscode/**', '**/assemble.js'],
    languageOptions: { globals: globals.node },
  },
];
