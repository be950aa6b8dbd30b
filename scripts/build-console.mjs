// Bundles console/ into dist/console, which the service serves as it is.
import { build } from 'esbuild';

await build({
  entryPoints: ['console/main.ts', 'console/reference.ts', 'console/style.css', 'console/*.html', 'console/icon.svg'],
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir: 'dist/console',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});
