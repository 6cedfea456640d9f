// For all the project's TypeScript and JavaScript. `make lint-web` runs it from the top folder.
import js from '@eslint/js';
import {defineConfig} from 'eslint/config';
import typescript from 'typescript-eslint';

export default defineConfig(
  js.configs.recommended,
  typescript.configs.strict,
  {rules: {'no-undef': 'off', eqeqeq: 'error', 'max-len': ['error', 110]}}, // tsc finds undefined names
  {
    files: ['playground/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true, tsconfigRootDir: import.meta.dirname}},
    rules: {
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: "Names come from users' files: set them as text.",
        })),
      ],
    },
  },
  {files: ['bindings/node/*.js'], rules: {'@typescript-eslint/no-require-imports': 'off'}},
);
