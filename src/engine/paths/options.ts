// READ's path and options, checked.
import { z } from 'zod';
import { S3RowsError, quoted } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { suggestion } from '../../core/nearest.js';
import type { Column } from '../../core/types.js';
import * as parameters from '../../s3/parameters.js';
import type { Overrides } from '../../s3/target.js';
import { parseTextColumns } from '../../sql/parse/table-functions.js';
import { SqlText } from '../../sql/text.js';
import type { LayoutOptions } from '../../tables/format.js';
import { FORMATS } from '../../tables/formats.js';
import type { ColumnSpec } from '../../tables/specs.js';
import { adviceOn, inOurWords } from './foreign-options.js';

const NAMES = FORMATS.map(({ name }) => name);
const SYNONYMS: Readonly<Record<string, string>> = { jsonl: 'json', ndjson: 'json', xlsx: 'excel', tsv: 'csv' };

const text = (description: string): z.ZodOptional<z.ZodString> =>
  z.string('must be text').min(1, 'cannot be empty').max(100_000, 'is too long').optional().meta({ description });

const mark = (description: string): z.ZodOptional<z.ZodString> =>
  z
    .string('must be text')
    .regex(/^[^\r\n]?$/u, 'must be one character')
    .optional()
    .meta({ description });

const count = (least: number): z.ZodInt => z.int('must be a whole number').min(least, `must be at least ${least}`);

const { bucket, region, accesskey, secretkey, sessiontoken, encryption, encryptionkey, encoding } = parameters;
const OVERRIDES = { bucket, region, accesskey, secretkey, sessiontoken, encryption, encryptionkey, encoding };

/** The options that READ and `describe` take. */
export const READ_OPTIONS = z.strictObject({
  format: text(`The files' format, when their contents should not decide: ${NAMES.join(', ')}.`),
  delimiter: z
    .string('must be text')
    .regex(/^[^\r\n]{1,100}$/u, 'must be 1 to 100 characters, with no line end')
    .optional()
    .meta({ description: 'What stands between fields: one character or several.' }),
  quote: mark('The character around a field; empty for none.'),
  escape: mark('The character that makes the next one plain text; empty for none.'),
  comment: z.string('must be text').optional().meta({ description: 'A line that starts with this is skipped.' }),
  header: z
    .union([count(0), z.boolean()], 'must be the number of a row, or 0 for none')
    .optional()
    .meta({ description: "The header's row; 0 for none." }),
  nulls: z
    .union([z.string(), z.array(z.string())], 'must be a text or a list of texts')
    .optional()
    .meta({ description: 'Texts that mean null.' }),
  types: text('Some columns, as TEXTTABLE writes them.'),
  sheet: z
    .union([count(1), z.string()], 'must be a name, or a number from 1')
    .optional()
    .meta({ description: "A workbook's sheet: a name, a number, or * for every visible sheet with rows." }),
  rows: text('The path of the rows in XML or JSON.'),
  sample: count(1).optional().meta({ description: 'Types and columns come from so many first rows.' }),
  errors: text('The name of a FOR ERRORS column, added last.'),
  partitions: z
    .boolean('must be true or false')
    .optional()
    .meta({ description: 'Whether * has the partition columns; by default only for a folder.' }),
  ...OVERRIDES,
});

/** How to read a path: the options of READ. */
export interface ReadOptions {
  /** `csv`, `fixed`, `json`, `xml`, `excel`, `parquet` or a log's name. Left out, the contents decide. */
  readonly format?: string;
  /** One character or several. */
  readonly delimiter?: string;
  /** Empty for none. */
  readonly quote?: string;
  readonly escape?: string;
  /** A line that starts with this is skipped. */
  readonly comment?: string;
  /** The header's row; 0 for none. */
  readonly header?: number | boolean;
  /** Texts that mean null. */
  readonly nulls?: string | readonly string[];
  /** Some columns, as TEXTTABLE writes them: `qty integer, due date`. */
  readonly types?: string;
  /** A name, a number from 1, or `*` for every visible sheet with rows. */
  readonly sheet?: string | number;
  /** The path of the rows in XML or JSON. */
  readonly rows?: string;
  /** Types and columns come from so many first rows. */
  readonly sample?: number;
  /** The name of a FOR ERRORS column, added last. */
  readonly errors?: string;
  /** Whether `*` has the partition columns. By default it does for a folder, and not for a glob. */
  readonly partitions?: boolean;
  readonly encoding?: string;
  readonly bucket?: string;
  readonly region?: string;
  readonly accesskey?: string;
  readonly secretkey?: string;
  readonly sessiontoken?: string;
  readonly encryption?: string;
  readonly encryptionkey?: string;
}

/** The options of READ among others, such as a call's. */
export const readOptionsIn = (options: ReadOptions = {}): Record<string, unknown> =>
  Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(READ_OPTIONS.shape, name)));

/** What to read, and how. */
export interface Read {
  /** The one path or, of a list, how messages name it. */
  readonly path: string;
  readonly paths: readonly string[];
  /** The options as they were given, under their names in small letters. */
  readonly given: Readonly<Record<string, unknown>>;
  readonly layout: LayoutOptions;
  readonly overrides: Overrides & { readonly encoding?: string };
  readonly types: readonly (ColumnSpec & Column)[];
  readonly sample?: number;
  readonly errors?: string;
  readonly partitions?: boolean;
}

/** Makes the error for a faulty option. */
export type OptionFault = (option: string, message: string) => Error;

const plainFault: OptionFault = (_, message) => new S3RowsError('invalid_argument', message);

function knownOptions(written: Readonly<Record<string, unknown>>, fault: OptionFault): Record<string, unknown> {
  const names = Object.keys(READ_OPTIONS.shape);
  const given: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(written).flatMap(([name, value]) =>
    inOurWords(name.toLowerCase(), value),
  )) {
    if (!names.includes(name)) {
      const advice = adviceOn(name) ?? `${suggestion(name, names)} It takes ${names.join(', ')}.`.trimStart();
      throw fault(name, `READ has no option ${quoted(name)}. ${advice}`);
    }
    if (value !== null && value !== undefined) given[name] = typeof value === 'bigint' ? Number(value) : value;
  }
  return given;
}

function formatOf(written: string | undefined, fault: OptionFault): string | undefined {
  if (written === undefined) return undefined;
  const lower = written.toLowerCase();
  const name = Object.hasOwn(SYNONYMS, lower) ? SYNONYMS[lower]! : lower;
  if (NAMES.includes(name)) return name;
  throw fault('format', `READ has no format ${quoted(written)}.${suggestion(name, NAMES)} It has ${NAMES.join(', ')}.`);
}

function declaredColumns(types: string, limits: Limits, fault: OptionFault): Read['types'] {
  try {
    const columns: Read['types'] = parseTextColumns(new SqlText(types), limits);
    return columns.map(({ name, type, format, declared, ...clauses }) => {
      const other = Object.values(clauses).some((value) => (value ?? false) !== false);
      if (other) throw new S3RowsError('invalid_argument', `${name} can have only a type and a FORMAT here.`);
      return { name, type, declared, ...(format !== undefined && { format }) };
    });
  } catch (error) {
    if (!(error instanceof S3RowsError)) throw error;
    throw fault('types', `READ's option types must list columns, as in 'qty integer, due date'. ${error.message}`);
  }
}

/** No value is shown in an error, since it may be a secret in the wrong place. */
export function readOf(
  paths: readonly [string, ...string[]],
  written: Readonly<Record<string, unknown>>,
  limits: Limits,
  fault = plainFault,
): Read {
  const given = knownOptions(written, fault);
  const { data, error } = READ_OPTIONS.safeParse(given);
  if (error) {
    const { path: [name] = [], message } = error.issues[0]!;
    throw fault(
      String(name),
      `READ's option ${String(name)} ${message.replace(/^Invalid input: expected string.*/, 'must be text')}.`,
    );
  }
  const { format, delimiter, quote, escape, comment, header, nulls, types, sheet, rows, sample, errors, ...others } =
    data;
  const { partitions, ...overrides } = others;
  const layout: LayoutOptions = {
    format: formatOf(format, fault),
    delimiter: delimiter === '\\t' ? '\t' : delimiter,
    quote,
    escape,
    comment,
    header: header === undefined ? undefined : Number(header),
    nulls: typeof nulls === 'string' ? [nulls] : nulls,
    sheet,
    rows,
    errors: errors === undefined ? undefined : true,
  };
  const declared = types === undefined ? [] : declaredColumns(types, limits, fault);
  const path = paths.length > 1 ? `${paths[0]} (and ${paths.length - 1} more)` : paths[0];
  return { path, paths, given, layout, overrides, types: declared, sample, errors, partitions };
}
