// Compiles kernel/ to dist/kernel.wasm, unless that is newer than its sources.
import { mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const root = join(script, '../..');
const target = join(root, 'dist/kernel.wasm');
const sources = [script, ...readdirSync(join(root, 'kernel')).map((name) => join(root, 'kernel', name))];
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (sources.some((source) => changedAt(source) > changedAt(target))) {
  const { main } = await import('assemblyscript/asc');
  // Tests that run side by side may each build it, and must never load half a file.
  const draft = `${target}.${crypto.randomUUID()}.wasm`;
  mkdirSync(join(root, 'dist'), { recursive: true });
  const { error, stderr } = await main([
    ...['kernel/index.ts', '--baseDir', root, '--outFile', draft],
    // The kernel allocates nothing. Its tables lie in the first page of memory, and its driver uses the rest.
    ...['--runtime', 'stub', '--enable', 'simd', '--initialMemory', '1', '-O3', '--noAssert'],
  ]);
  if (error) throw new Error(`The kernel does not compile.\n${stderr}`);
  renameSync(draft, target);
}
