// What the tests of the XML, JSON and workbook readers share.
import { S3RowsError } from '../../../src/core/errors.js';
import { Lob } from '../../../src/core/lob.js';
import { mergeProfiles, profile } from '../../../src/tables/infer/index.js';
import { checkSpec, readTable } from '../../../src/tables/readers.js';
import { collect, contextOf, lobOf } from '../reading.js';

/** Columns from `'id integer @id; name string'`, where what follows the type is the path. */
export const pathColumns = (columns) =>
  typeof columns !== 'string'
    ? columns
    : columns.split('; ').map((column) => {
        const [, name, type, path] = /^(\S+) (\S+)(?: (.*))?$/.exec(column);
        return type === 'ordinality' ? { name, type: 'integer', ordinality: true } : { name, type, path };
      });

const asLob = (contents, key) => (contents instanceof Lob ? contents : lobOf(contents, { key }));

/** The rows and warnings of a declared table. */
export async function readDeclared(contents, { limits, key = 'a', ...clauses }) {
  const spec = { ...clauses, columns: pathColumns(clauses.columns) };
  const context = contextOf(limits);
  await checkSpec(spec);
  const rows = (await collect(readTable(asLob(contents, key), spec, context))).flat();
  return { rows, warnings: context.warnings };
}

/** The columns, as `'name type'`, the rows and the warnings of files that are read with none declared. */
export async function readInferred(key, ...files) {
  const profiles = [];
  for (const contents of files) profiles.push(await profile(asLob(contents, key), contextOf()));
  const { columns, specs, warnings } = mergeProfiles(profiles);
  const rows = [];
  for (const [index, spec] of specs.entries())
    if (spec) rows.push(...(await readDeclared(files[index], { ...spec, key })).rows);
  return { columns: columns.map(({ name, type }) => `${name} ${type}`), rows, warnings };
}

/** What a read gives, or the code and message of our error. Any other error is thrown. */
export async function outcome(read) {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof S3RowsError)) throw error;
    return { code: error.code, message: error.message };
  }
}

export const warning = (code, ...words) => ({
  code,
  detail: { asymmetricMatch: (detail) => words.every((word) => detail.includes(word)) },
});

/** A text after some edits, each a position, a number of characters to drop and a text to put in. */
export const edited = (text, edits) =>
  edits.reduce(
    (now, [at, drop, insert]) =>
      now.slice(0, at % (now.length + 1)) + insert + now.slice((at % (now.length + 1)) + drop),
    text,
  );

/** A text in pieces of the given sizes, in turn. */
export async function* piecesOf(text, sizes) {
  for (let at = 0, turn = 0; at < text.length; turn++) yield text.slice(at, (at += sizes[turn % sizes.length]));
}

export const runs = (count) => ({
  seed: Number(process.env.SEED ?? 7),
  numRuns: count * Number(process.env.RUNS ?? 1),
});
