// The columns that folders named `name=value` give.
import type { Warning } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import type { Column, Value } from '../../core/types.js';
import { RowConverter } from '../../tables/cells/row-converter.js';
import { columnType } from '../../tables/infer/column-type.js';
import { ColumnSurvey } from '../../tables/infer/evidence.js';
import type { ColumnSpec } from '../../tables/specs.js';
import type { Read } from './options.js';

export interface Partition extends Column {
  /** It is text only for its leading zeros, as `month=03` is. */
  readonly digits: boolean;
  readonly warnings: readonly Warning[];
  /** Undefined for a key or a prefix that has no such folder. */
  valueOf(key: string): Value | undefined;
}

/** No more than a long holds. */
const DIGITS = /^\d{1,18}$/;

const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__';

/** A percent sign that starts no escape of UTF-8 is itself. */
function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function* foldersOf(key: string): Generator<[name: string, text: string | null]> {
  for (const folder of key.split('/').slice(0, -1)) {
    const equals = folder.indexOf('=');
    if (equals < 1) continue;
    const text = folder.slice(equals + 1);
    yield [percentDecoded(folder.slice(0, equals)), text === NULL_FOLDER ? null : percentDecoded(text)];
  }
}

function inferredSpec(
  name: string,
  texts: readonly string[],
  { path, layout }: Read,
): [ColumnSpec, readonly Warning[]] {
  const survey = new ColumnSurvey(layout.nulls);
  texts.forEach((text, index) => survey.add(text, index + 1));
  const surroundings = { readings: [], decimalCommaLikely: false };
  const { type, readings, notation, warnings } = columnType(name, [
    { key: path, evidence: survey.evidence, surroundings },
  ]);
  const odd = texts[(survey.evidence.firstText?.line ?? 0) - 1];
  const detail = `Column ${name} is read as string: most of its folders have a type, but ${path} has a folder ${name}=${odd}. If that means null, list it in READ's option nulls.`;
  const ofFolder = (warning: Warning): Warning =>
    warning.code === 'mixed_column' && odd ? { ...warning, detail } : warning;
  return [{ name, type, ...notation, reading: readings?.[0] }, warnings.map(ofFolder)];
}

function partitionOf(name: string, byKey: ReadonlyMap<string, string | null>, read: Read, limits: Limits): Partition {
  const texts = [...new Set(byKey.values())].filter((text): text is string => Boolean(text));
  const declared = read.types.find((column) => column.name.toUpperCase() === name.toUpperCase());
  const [spec, warnings] = declared ? [{ ...declared, nulls: read.layout.nulls }, []] : inferredSpec(name, texts, read);
  const converter = new RowConverter(
    [spec],
    { key: `the folders of ${read.path}`, unit: 'row' },
    { limits, warn() {} },
  );
  texts.forEach((text, index) => converter.push({ line: index + 1, cells: [text] }));
  converter.finish();
  const values = new Map<string | null | undefined, Value>([[null, null]]);
  values.set('', spec.type === 'string' ? '' : null);
  converter.take().forEach(([value = null], index) => values.set(texts[index], value));
  const digits =
    spec.type === 'string' && !declared && [...byKey.values()].every((text) => text === null || DIGITS.test(text));
  return { name, type: spec.type, digits, warnings, valueOf: (key) => values.get(byKey.get(key)) };
}

/** In the order first seen, typed as cells are. Of two folders of one name in a key, the inner counts. */
export function partitionsOf(keys: readonly string[], read: Read, limits: Limits): Partition[] {
  const found = new Map<string, { name: string; byKey: Map<string, string | null> }>();
  for (const key of keys) {
    for (const [name, text] of foldersOf(key)) {
      const column = found.get(name.toUpperCase()) ?? { name, byKey: new Map() };
      found.set(name.toUpperCase(), column);
      column.byKey.set(key, text);
    }
  }
  return [...found.values()].map(({ name, byKey }) => partitionOf(name, byKey, read, limits));
}
