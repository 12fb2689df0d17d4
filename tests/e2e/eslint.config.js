import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['**/build/', '**/dist/'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  {
    // Tests hand functions to the browser.
    languageOptions: { globals: { ...globals.node, document: 'readonly', window: 'readonly' } },
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
    },
  },
  { files: ['data/pages/*.js'], languageOptions: { globals: globals.browser } },
];
