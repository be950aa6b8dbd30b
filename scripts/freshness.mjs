// Tells whether node_modules and dist/ are older than what they are made from.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = ['src', 'procedures', 'kernel', 'console', 'scripts'];

/** A finished build leaves this file, dated at the build's start. */
export const BUILD_STAMP = 'dist/.built';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))];
const isOlderThanSources = (path) => SOURCES.flatMap(filesIn).some((file) => changedAt(file) > changedAt(path));

export const lacksBuildTools = () => !changedAt('node_modules/typescript');

// npm writes its own record a moment before or after the lockfile.
export const isInstallStale = () =>
  changedAt('node_modules/.package-lock.json') + 5000 < changedAt('package-lock.json');

export const isBuildStale = () => isOlderThanSources(BUILD_STAMP);

export const areDeclarationsStale = () => isOlderThanSources('dist/src/index.d.ts');
