// What a COPY asks for, checked without I/O.
import type { Codec } from '../../core/cursor.js';
import { quoted } from '../../core/errors.js';
import type { Value } from '../../core/types.js';
import { contentsNamed } from '../../output/extensions.js';
import type { Packing } from '../../output/packing.js';
import type { CsvOptions } from '../../output/text.js';
import { isGlob } from '../../s3/glob.js';
import type { Overrides } from '../../s3/target.js';
import { constantOf } from '../../sql/bind/path.js';
import type { Scope } from '../../sql/bind/scope.js';
import type { Copy } from '../../sql/syntax.js';
import { bucketAndKey } from '../paths/listing.js';
import { Options } from './options.js';

export type CopyFormat = 'parquet' | 'csv' | 'ndjson' | 'xlsx' | 'arrow';

export interface CopyPlan {
  readonly overrides: Overrides;
  /** A folder's ends in a slash, unless it is the whole bucket. */
  readonly key: string;
  readonly isFolder: boolean;
  readonly format: CopyFormat;
  /** Of Parquet's pages, or else of the whole file. */
  readonly compression: Codec;
  readonly csv: CsvOptions;
  readonly partitionBy: readonly string[];
  /** What to do with a folder that holds objects. */
  readonly mode: 'refuse' | 'overwrite' | 'append';
}

const OVERRIDES = ['bucket', 'region', 'accesskey', 'secretkey', 'sessiontoken', 'encryption', 'encryptionkey'];
const CSV_OPTIONS = ['header', 'delimiter', 'escape_formulas'];
const OPTIONS = ['format', 'compression', 'partition_by', 'overwrite', 'append', ...CSV_OPTIONS, ...OVERRIDES];

/** As in DuckDB and Spark, `json` has an object a line. */
const FORMATS: Readonly<Record<string, CopyFormat>> = {
  parquet: 'parquet',
  csv: 'csv',
  tsv: 'csv',
  json: 'ndjson',
  jsonl: 'ndjson',
  ndjson: 'ndjson',
  xlsx: 'xlsx',
  excel: 'xlsx',
  arrow: 'arrow',
};

export const formatNamed = (name: string | undefined): CopyFormat | undefined => FORMATS[name ?? ''];

const CODECS: Readonly<Record<string, Codec>> = {
  none: 'none',
  uncompressed: 'none',
  gzip: 'gzip',
  zstd: 'zstd',
  snappy: 'snappy',
};

const CODECS_OF: Readonly<Record<CopyFormat, readonly Codec[]>> = {
  parquet: ['snappy', 'zstd', 'gzip', 'none'],
  csv: ['none', 'gzip', 'zstd'],
  ndjson: ['none', 'gzip', 'zstd'],
  arrow: ['none', 'gzip', 'zstd'],
  xlsx: ['none'],
};

function targetOf(path: Value, options: Options): Pick<CopyPlan, 'overrides' | 'key' | 'isFolder'> {
  const { refuse } = options;
  if (typeof path !== 'string' || path === '') throw refuse("COPY writes to a key or a folder, such as 'out/'.");
  const { bucket, key } = bucketAndKey(path);
  if (bucket === undefined && /^(?:-$|\.{0,2}[/\\]|file:|[a-z]:[/\\]|[a-z\d]+:\/\/)/i.test(path)) {
    throw refuse(
      `COPY writes to a bucket, and ${quoted(path)} is in none. The command's --output writes a local file.`,
    );
  }
  if (isGlob(key)) throw refuse(`COPY writes to one key or folder, and ${quoted(path)} has a wildcard.`);
  if (/(?:^|\/)\.\.?(?:\/|$)/.test(key))
    throw refuse(`COPY cannot write to ${quoted(path)}, which has a '.' or '..' segment.`);
  const given: Overrides = Object.fromEntries(OVERRIDES.map((name) => [name, options.text(name)]));
  return { overrides: { ...given, bucket: bucket ?? given.bucket }, key, isFolder: key === '' || key.endsWith('/') };
}

function compressionOf(format: CopyFormat, packing: Packing | undefined, options: Options): Codec {
  const allowed = CODECS_OF[format];
  const stated = options.choice('compression', CODECS);
  if (packing && (format === 'parquet' || format === 'xlsx')) {
    throw options.refuse(`A file of ${format} is compressed inside, and is not packed. End its key in .${format}.`);
  }
  if (packing && stated && stated !== packing) {
    throw options.refuse(`COMPRESSION is ${stated}, but the key's extension says ${packing}.`, 'compression');
  }
  const codec = stated ?? packing ?? allowed[0]!;
  if (allowed.includes(codec)) return codec;
  throw options.refuse(`COMPRESSION of this format is one of ${allowed.join(', ')}.`, 'compression');
}

function modeOf({ key, isFolder }: Pick<CopyPlan, 'key' | 'isFolder'>, options: Options): CopyPlan['mode'] {
  const overwrite = options.isOn('overwrite');
  const append = options.isOn('append');
  if (overwrite && append) throw options.refuse('COPY takes OVERWRITE or APPEND, not both.', 'append');
  if (append && !isFolder)
    throw options.refuse(`APPEND adds objects to a folder. Write ${quoted(`${key}/`)}.`, 'append');
  if (overwrite && key === '')
    throw options.refuse('OVERWRITE would delete the whole bucket. Name a folder.', 'overwrite');
  if (overwrite) return 'overwrite';
  return append ? 'append' : 'refuse';
}

function csvOptionsOf(format: CopyFormat, extension: string, options: Options): CsvOptions {
  const misplaced = format === 'csv' ? undefined : CSV_OPTIONS.find((name) => options.has(name));
  if (misplaced) throw options.refuse(`${misplaced.toUpperCase()} is an option of FORMAT csv.`, misplaced);
  const isTabbed = format === 'csv' && [extension, options.text('format')?.toLowerCase()].includes('tsv');
  const delimiter = options.text('delimiter')?.replace(/^\\t$/, '\t') ?? (isTabbed ? '\t' : undefined);
  if (delimiter !== undefined && !/^[^"\r\n\p{L}\p{N}.:+/=-]$/u.test(delimiter)) {
    throw options.refuse(
      'DELIMITER takes one character, which cannot be a quote, a line end or a part of a number, a date or base64.',
      'delimiter',
    );
  }
  return { delimiter, header: options.isOn('header', true), escapeFormulas: options.isOn('escape_formulas') };
}

export function planCopy(statement: Copy, scope: Scope): CopyPlan {
  const options = new Options(statement, scope, OPTIONS);
  const target = targetOf(constantOf(scope, statement.target, "COPY's key"), options);
  const { key, isFolder } = target;
  const partitionBy = options.names('partition_by');
  if (partitionBy.length > 0 && !isFolder) {
    throw options.refuse(`PARTITION_BY writes a folder. Write ${quoted(`${key}/`)}.`, 'partition_by');
  }
  if (!isFolder && /\.(?:bz2|xz|zip|br|lz4|7z)$/i.test(key)) {
    throw options.refuse(`COPY cannot pack ${quoted(key)} as its name says. It writes .gz and .zst.`);
  }
  const named = contentsNamed(key.replace(/\/$/, ''));
  const format = options.choice('format', FORMATS) ?? formatNamed(named.format ?? (isFolder ? 'parquet' : undefined));
  if (!format) {
    throw options.refuse(
      `The extension of ${quoted(key)} names no format. Give FORMAT, or end a folder's name in a slash.`,
    );
  }
  const compression = compressionOf(format, named.packing, options);
  return {
    ...target,
    format,
    compression,
    csv: csvOptionsOf(format, named.extension, options),
    partitionBy,
    mode: modeOf(target, options),
  };
}
