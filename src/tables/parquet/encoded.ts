// Which chunks the SQL engine may decode itself, because it would give exactly the values that we would.
import type { ColumnMetaData, Encoding } from 'hyparquet';
import type { EncodedColumn } from '../../core/block.js';
import type { DecimalSize } from '../../core/decimal.js';
import { isArrayType, isFloating, itemType, type DataType } from '../../core/types.js';
import { boundsOf, type Bounds } from './bounds.js';
import { DAYS, MICROSECONDS } from './moments.js';
import { encodingOf, entriesOf, hasRetiredLevels, pagesIn } from './pages.js';
import type { Field, Leaf } from './schema.js';
import { isTooWide } from './values.js';

const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI', 'ZSTD', 'LZ4_RAW'];
const PLAIN_KINDS = ['boolean', 'integer', 'float', 'double', 'text', 'json', 'bytes'];
const LONG_DIGITS = 18;

const ENCODINGS: readonly Encoding[] = [
  'PLAIN',
  'RLE',
  'PLAIN_DICTIONARY',
  'RLE_DICTIONARY',
  'DELTA_BINARY_PACKED',
  'DELTA_LENGTH_BYTE_ARRAY',
  'DELTA_BYTE_ARRAY',
];

/** What the engine has to be told of a chunk's values. */
export type Declaration = Pick<EncodedColumn, 'stored' | 'size'>;

const isWithin = (bounds: Bounds | undefined, { least, most }: Bounds): boolean =>
  bounds !== undefined && bounds.least >= least && bounds.most <= most;

/** A wide declaration, such as (38, 0), would leave no room for the places of another file or of a product. */
function decimalSize(declared: DecimalSize, bounds: Bounds | undefined): DecimalSize | undefined {
  const { precision, scale } = declared;
  if (isTooWide(declared) || scale < 0 || scale > precision) return undefined;
  if (!bounds) return precision <= LONG_DIGITS ? { precision, scale } : undefined;
  const largest = Math.max(-Number(bounds.least), Number(bounds.most));
  const wholeDigits = largest < 1 ? 0 : Math.floor(Math.log10(largest)) + 1;
  return { precision: Math.max(1, Math.min(precision, wholeDigits + scale)), scale };
}

function leafDeclaration(leaf: Leaf, type: DataType, chunk: ColumnMetaData): Declaration | undefined {
  const { meaning, physical, element } = leaf;
  const isNarrower = type === 'integer' && meaning.kind === 'integer' && physical === 'INT32';
  if ((meaning.type !== type && !isNarrower) || !CODECS.includes(chunk.codec)) return undefined;
  const stored = { physical, length: element.type_length, required: leaf.definition === 0 };
  if (PLAIN_KINDS.includes(meaning.kind)) return physical === 'FIXED_LEN_BYTE_ARRAY' ? undefined : { stored };
  const bounds = boundsOf(leaf, chunk);
  if (meaning.kind === 'date') return isWithin(bounds, DAYS) ? { stored } : undefined;
  if (meaning.kind === 'timestamp' && meaning.unit !== 'NANOS' && isWithin(bounds, MICROSECONDS)) {
    return { stored: { ...stored, unit: meaning.unit } };
  }
  const size = meaning.kind === 'decimal' ? decimalSize(meaning, bounds) : undefined;
  return size && { stored, size };
}

/** For the one chunk of a flat column, or of a list of flat values. Undefined for a field that we have to decode. */
export function declarationOf(field: Field, type: DataType, chunk: ColumnMetaData): Declaration | undefined {
  if (field.kind === 'leaf') return leafDeclaration(field, type, chunk);
  if (field.kind !== 'list' || field.item.kind !== 'leaf' || !isArrayType(type)) return undefined;
  const { stored, size } = leafDeclaration(field.item, itemType(type), chunk) ?? {};
  if (!stored || size) return undefined;
  const required = field.item.definition === field.definition + 1;
  return { stored: { ...stored, required, list: { required: field.definition === 0 } } };
}

/** The chunk as it is, once its pages have been counted. Undefined when one has an encoding that the engine lacks. */
export function encodedColumn(
  leaf: Leaf,
  chunk: ColumnMetaData,
  pages: Buffer,
  declaration: Declaration,
): EncodedColumn | undefined {
  const encodings = new Set<Encoding>();
  let dictionaryBytes = 0;
  let entries = 0;
  for (const { header, end } of pagesIn(pages)) {
    if (hasRetiredLevels(header, leaf)) return undefined;
    if (header.type === 'DICTIONARY_PAGE') dictionaryBytes = end;
    encodings.add(encodingOf(header));
    entries += entriesOf(header);
  }
  if (entries !== Number(chunk.num_values)) throw new Error('its pages do not have the rows of its row group');
  const isKnown = (encoding: Encoding): boolean =>
    encoding === 'BYTE_STREAM_SPLIT' ? isFloating(leaf.meaning.type) : ENCODINGS.includes(encoding);
  if (![...encodings].every(isKnown)) return undefined;
  const unpackedBytes = Number(chunk.total_uncompressed_size);
  return {
    ...declaration,
    pages,
    codec: chunk.codec,
    encodings: [...encodings],
    dictionaryBytes,
    unpackedBytes,
    entries,
  };
}
