// Teiid's `file` translator, over a folder of the bucket. Its procedures call S3's, and never reach a disk.
import { posix } from 'node:path';
import { z } from 'zod';
import { quoted, S3RowsError } from '../core/errors.js';
import type { Column, Value } from '../core/types.js';
import { globMatcher } from '../s3/glob.js';
import { invoke } from '../s3/invoke.js';
import type { Procedure, ProcedureContext } from '../s3/procedure.js';
import type { VdbSource } from './sources.js';

type Row = Readonly<Record<string, Value>>;
type Folder = Pick<VdbSource, 'prefix' | 'failsWithoutFiles'>;
/** Calls one of S3's procedures. */
type Store = (procedure: string, args: Readonly<Record<string, unknown>>, context: ProcedureContext) => Promise<Row[]>;

const isMissing = (error: unknown): boolean => error instanceof S3RowsError && error.code === 'object_not_found';

function noRowsIfMissing(error: unknown): Row[] {
  if (!isMissing(error)) throw error;
  return [];
}

/** A path from the folder, without its dots and doubled slashes. */
function pathWithin(written: string): string {
  const path = posix.normalize(`./${written}`).replace(/^\.(?:\/|$)/, '');
  if (!/^\.\.(?:\/|$)/.test(path)) return path;
  throw new S3RowsError('forbidden', `The path ${quoted(written)} leads out of the model's ParentDirectory.`);
}

/** To Teiid only `*` is a wildcard, and it stays within a folder. */
function matcherOf(prefix: string, pattern: string): (key: string) => boolean {
  const literal = (text: string): string => text.replaceAll('?', '\0');
  const matches = globMatcher(literal(pattern));
  return (key) => key.startsWith(prefix) && matches(literal(key.slice(prefix.length)));
}

function reader(name: string, type: 'clob' | 'blob', folder: Folder, store: Store): Procedure {
  const { prefix, failsWithoutFiles } = folder;

  async function matching(pattern: string, context: ProcedureContext): Promise<Row[]> {
    const matches = matcherOf(prefix, pattern);
    const rows = await store(name, { pattern: prefix + pattern }, context).catch(noRowsIfMissing);
    return rows.filter((row) => matches(row.name as string));
  }

  /** A path names the objects that match it, or one object, or else those directly in a folder. */
  async function find(path: string, context: ProcedureContext): Promise<Row[]> {
    if (path.includes('*')) return matching(path.replace(/\*+/g, '*'), context);
    if (path === '' || path.endsWith('/')) return matching(`${path}*`, context);
    const one = name.replace(/s$/, '');
    const [row] = await store(one, { name: prefix + path }, context).catch(noRowsIfMissing);
    return row ? [{ ...row, name: path }] : matching(`${path}/*`, context);
  }

  const columns: Column[] = [
    { name: 'file', type },
    { name: 'filePath', type: 'string' },
    { name: 'lastModified', type: 'timestamp' },
    { name: 'created', type: 'timestamp' },
    { name: 'size', type: 'long' },
  ];
  const description = 'An object, a folder, or a pattern in which * matches within a folder.';
  return {
    name,
    doc: `Reads as ${type === 'clob' ? 'text' : 'bytes'} the objects that a path names.`,
    access: 'read',
    parameters: z.strictObject({ pathandpattern: z.string().optional().meta({ description }) }),
    columns,
    async *run({ pathandpattern = '' }, context) {
      const path = pathWithin(pathandpattern as string);
      const rows = await find(path, context);
      const key = prefix + path;
      const detail = `No object matches ${quoted(key)}.`;
      if (rows.length === 0 && failsWithoutFiles) throw new S3RowsError('object_not_found', detail, { key });
      if (rows.length === 0) context.warn({ code: 'no_files', detail });
      for (const row of rows)
        yield { ...row, filePath: posix.basename(row.name as string), created: row.lastModified ?? null };
    },
  };
}

function writers({ prefix }: Folder, store: Store): Procedure[] {
  const filepath = z.string().min(1, 'cannot be empty').meta({ description: "The object's path from the folder." });
  const file = z
    .any()
    .refine((value) => value !== undefined)
    .meta({ description: 'Text, bytes or a LOB.' });
  const keyOf = (path: unknown): string => prefix + pathWithin(path as string);
  return [
    {
      name: 'saveFile',
      doc: 'Stores an object, whole or not at all.',
      access: 'write',
      parameters: z.strictObject({ filepath, file }),
      columns: [],
      async *run(args, context) {
        yield* await store('saveFile', { name: keyOf(args.filepath), contents: args.file }, context);
      },
    },
    {
      name: 'deleteFile',
      doc: 'Deletes an object. It is an error if there is none.',
      access: 'write',
      parameters: z.strictObject({ filepath }),
      columns: [],
      async *run(args, context) {
        const name = keyOf(args.filepath);
        await store('getFile', { name }, context);
        yield* await store('deleteFile', { name }, context);
      },
    },
  ];
}

/** The procedures of a `file` model, made of S3's. */
export function fileProcedures(folder: Folder, s3: readonly Procedure[]): Procedure[] {
  const store: Store = async (name, args, context) => {
    const rows: Row[] = [];
    const procedure = s3.find((each) => each.name === name) as Procedure;
    for await (const row of invoke(procedure, args, context)) rows.push(row);
    return rows;
  };
  const readers = [reader('getTextFiles', 'clob', folder, store), reader('getFiles', 'blob', folder, store)];
  return [...readers, ...writers(folder, store)];
}
