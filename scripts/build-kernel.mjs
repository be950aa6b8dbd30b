// Compiles kernel/index.ts to dist/kernel.wasm, and each kernel/NAME/index.ts to dist/kernel-NAME.wasm, unless that is
// newer than the sources.
import { mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const root = join(script, '../..');
const sources = readdirSync(join(root, 'kernel'), { recursive: true }).map((name) => join('kernel', name));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const lastChange = Math.max(changedAt(script), ...sources.map((source) => changedAt(join(root, source))));

async function compile(entry, target) {
  const { main } = await import('assemblyscript/asc');
  // Tests that run side by side may each build it, and must never load half a file.
  const draft = `${target}.${crypto.randomUUID()}.wasm`;
  mkdirSync(dirname(target), { recursive: true });
  const { error, stderr } = await main([
    ...[entry, '--baseDir', root, '--outFile', draft],
    // A kernel allocates nothing. Its tables lie in the first page of memory, and its driver uses the rest.
    ...['--runtime', 'stub', '--enable', 'simd', '--initialMemory', '1', '-O3', '--noAssert'],
  ]);
  if (error) throw new Error(`${entry} does not compile.\n${stderr}`);
  renameSync(draft, target);
}

for (const entry of sources.filter((source) => basename(source) === 'index.ts')) {
  const target = join(root, 'dist', `${dirname(entry).replace(/[/\\]/, '-')}.wasm`);
  if (lastChange > changedAt(target)) await compile(entry, target);
}
