// Writes docs/functions.md from the built catalog.
import { writeFileSync } from 'node:fs';
import { FUNCTIONS } from '../dist/src/functions/catalog.js';
import { referencePage } from '../dist/src/functions/reference-page.js';

writeFileSync(new URL('../docs/functions.md', import.meta.url), referencePage(FUNCTIONS));
