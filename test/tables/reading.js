// What the tests of the text readers share.
import { dateAt, timestampAt } from '../../src/core/calendar.js';
import { decimalText } from '../../src/core/decimal.js';
import { DEFAULT_LIMITS } from '../../src/core/limits.js';
import { Lob } from '../../src/core/lob.js';
import { toFloat } from '../../src/core/value-text.js';
import { mergeProfiles, profile } from '../../src/tables/infer/index.js';
import { checkTextSpec } from '../../src/tables/text/check.js';
import { readTextTable } from '../../src/tables/text/read.js';

/** A LOB named a.csv that arrives in chunks of the given sizes, in turn. `reads` counts what was asked of it. */
export function lobOf(contents, { sizes = [Infinity], ...source } = {}) {
  const bytes = Buffer.from(contents);
  const reads = { opened: 0, closed: 0, bytes: 0 };
  async function* open() {
    reads.opened++;
    try {
      for (let at = 0, turn = 0; at < bytes.length; turn++) {
        const chunk = bytes.subarray(at, (at += sizes[turn % sizes.length]));
        reads.bytes += chunk.length;
        yield chunk;
      }
    } finally {
      reads.closed++;
    }
  }
  return Object.assign(new Lob({ type: 'blob', key: 'a.csv', open, ...source }), { reads });
}

export function contextOf(limits = {}) {
  const warnings = [];
  return { limits: { ...DEFAULT_LIMITS, ...limits }, warnings, warn: (warning) => warnings.push(warning) };
}

/** Columns from `'a integer, b string'`, or as they are. */
export const columnsOf = (columns) =>
  typeof columns === 'string'
    ? columns.split(', ').map((column) => ({ name: column.split(' ')[0], type: column.split(' ')[1] }))
    : columns;

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** The rows of a text table and the codes of its warnings. */
export async function readText(contents, columns, { limits, ...clauses } = {}) {
  const spec = { kind: 'text', columns: columnsOf(columns), ...clauses };
  const context = contextOf(limits);
  checkTextSpec(spec);
  const batches = await collect(readTextTable(contents instanceof Lob ? contents : lobOf(contents), spec, context));
  return { rows: batches.flat(), warnings: context.warnings.map(({ code }) => code) };
}

/** What a quoted path gives for one file, with READ's `options` for the layout: names, rows and the warnings' codes. */
export async function readInferred(contents, options) {
  const context = contextOf();
  const { columns, specs, warnings } = mergeProfiles([await profile(lobOf(contents), contextOf(), options)]);
  const batches = specs[0] ? await collect(readTextTable(lobOf(contents), specs[0], context)) : [];
  const codes = new Set([...warnings, ...context.warnings].map(({ code }) => code));
  return { names: columns.map(({ name }) => name), rows: batches.flat(), warnings: [...codes] };
}

export const failure = (code, ...words) => ({
  code,
  message: { asymmetricMatch: (message) => words.every((word) => message?.includes(word)) },
});

const bit = (bytes, index) => ((bytes[index >> 3] >> (index & 7)) & 1) === 1;

function valueReader({ values, size }, type) {
  const bytes = Buffer.from(values);
  let at = 0;
  const next = (length) => (at += length) - length;
  const wide = () => (bytes.readBigInt64BE(next(8)) << 64n) + bytes.readBigUInt64BE(next(8));
  const unscaled = () => {
    const value = size.precision > 18 ? wide() : bytes.readBigInt64LE(next(8));
    if (String(value).replace('-', '').length > size.precision) throw new Error(`${value} passes its precision`);
    return value;
  };
  const int32 = () => bytes.readInt32LE(next(4));
  const text = (length) => bytes.toString('utf8', next(length), at);
  const readers = {
    byte: int32,
    short: int32,
    integer: int32,
    long: () => bytes.readBigInt64LE(next(8)),
    biginteger: unscaled,
    bigdecimal: () => decimalText({ unscaled: unscaled(), scale: size.scale }),
    float: () => toFloat(bytes.readFloatLE(next(4))),
    double: () => bytes.readDoubleLE(next(8)),
    boolean: () => bit(bytes, next(1)),
    date: () => dateAt(int32()),
    time: () => timestampAt(bytes.readBigInt64LE(next(8))).slice(11),
    timestamp: () => timestampAt(bytes.readBigInt64LE(next(8))),
  };
  return readers[type] ?? (() => text(int32()));
}

/** A block's rows, read by the layout that src/core/block.ts gives. */
export function blockRows(block, columns) {
  const lists = block.columns.map((column, index) => {
    const read = valueReader(column, columns[index].type);
    const distinct = column.dictionary && Array.from({ length: column.dictionary.count }, read);
    let taken = 0;
    const next = distinct ? () => distinct[column.dictionary.codes[taken++]] : read;
    return Array.from({ length: block.rows }, (_, row) =>
      !column.present || bit(column.present, row) ? next() : null,
    );
  });
  return Array.from({ length: block.rows }, (_, row) => lists.map((list) => list[row]));
}
