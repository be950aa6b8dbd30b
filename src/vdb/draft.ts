// Reads a VDB file, and those that it imports, into one draft.
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Limits } from '../core/limits.js';
import { sameName } from '../sql/schema.js';
import { SqlText } from '../sql/text.js';
import { readDdl } from './ddl.js';
import type { Loading } from './elements.js';
import { readTextFile } from './file.js';
import type { Fault } from './findings.js';
import { emptyDraft, type Draft } from './model.js';
import type { Environment } from './placeholders.js';
import { readVdbXml } from './xml.js';

const VDB_FILE = /vdb\.(?:xml|ddl)$/i;
const VDB_NAME = /<vdb\s[^>]*?\bname\s*=\s*["']([^"']+)|\bCREATE\s+DATABASE\s+"?([^\s";]+)/i;

/** Teiid finds an imported VDB among those deployed. We find it among the files beside the one that imports it. */
function findBeside(file: string, name: string, fault: Fault): string {
  const folder = dirname(file);
  const others = readdirSync(folder).filter((each) => VDB_FILE.test(each) && each !== basename(file));
  const found = others.filter((each) => {
    const [, inXml, inDdl] = VDB_NAME.exec(readTextFile(join(folder, each), 'VDB file', fault)) ?? [];
    return sameName(inXml ?? inDdl ?? '', name);
  });
  if (found.length === 1) return join(folder, found.join());
  const problem = found.length > 1 ? `it is in each of ${found.join(', ')}` : 'none has that name';
  throw fault(`<import-vdb> looks for ${name} in the *vdb.xml and *vdb.ddl files beside this one, and ${problem}.`);
}

export function readDraft(first: string, env: Environment, limits: Limits): Draft {
  const draft = emptyDraft(basename(first, extname(first)));
  const { findings } = draft;
  const done = new Set<string>();

  function read(file: string, text: string): void {
    done.add(resolve(file));
    const loading: Loading = { file, draft, findings, env, limits, importVdb };
    if (/^\s*</.test(text)) readVdbXml(loading, text);
    else readDdl(loading, new SqlText(text, { name: file, line: 1 }));

    function importVdb(name: string, withRoles: boolean, fault: Fault): void {
      const other = findBeside(file, name, fault);
      if (done.has(resolve(other))) return;
      const { name: ownName, roles } = draft;
      const ownRoles = roles.length;
      read(other, readTextFile(other, 'VDB file', fault));
      draft.name = ownName;
      if (!withRoles) roles.splice(ownRoles);
    }
  }

  findings.attempt(() => read(first, readTextFile(first, 'VDB file')));
  return draft;
}
