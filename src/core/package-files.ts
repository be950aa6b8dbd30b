import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('s3rows/package.json'));

/** The path of a file that the package ships, such as `examples/data` or `dist/console`. */
export const packageFile = (path: string): string => join(root, path);

export const readPackageJson = (): Record<'name' | 'version' | 'description' | 'license', string> =>
  JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
