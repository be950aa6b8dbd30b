import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of src/ may import only those before it. */
const LAYERS = [
  'core',
  's3',
  'tables',
  'functions',
  'sql',
  'dialects',
  'cache',
  'output',
  'engine',
  'vdb',
  'connector',
  'server',
  'cli',
];
const FRONTS = ['server', 'cli'];
const ALSO_FORBIDDEN = { tables: ['s3'] };

function layerRule(layer, index) {
  const folders = [...LAYERS.slice(index + 1), ...(ALSO_FORBIDDEN[layer] ?? [])];
  const patterns = [{ regex: '^(\\.\\./)+procedures/', message: 'Only connector.ts imports procedures/.' }];
  if (folders.length > 0) {
    patterns.push({ regex: `^(\\.\\./)+(${folders.join('|')})/`, message: 'See docs/architecture.md for the order.' });
  }
  if (!FRONTS.includes(layer)) {
    patterns.push({
      regex: '^(\\.\\./)+connector\\.js',
      message: 'The connector imports the parts, not the reverse.',
    });
  }
  return { files: [`src/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default typescript.config(
  { ignores: ['dist/', '.cache/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['console/**', 'test/browser/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'procedures/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'max-lines': ['error', 400],
    },
  },
  LAYERS.map(layerRule),
);
