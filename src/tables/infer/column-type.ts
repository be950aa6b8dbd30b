// A column's type, from the evidence of all its files.
import { MAX_DIGITS } from '../../core/decimal.js';
import { quoted, type Warning } from '../../core/errors.js';
import type { DataType } from '../../core/types.js';
import { READING_WORDS, formatsFor, numberAssumption, type Assumption } from '../cells/meaning.js';
import { hasDecimalPoint } from '../cells/notation.js';
import { fileName } from '../input/file-name.js';
import type { Reading } from '../specs.js';
import { withNotation } from './column-notation.js';
import { PLAINLY_TEXT, type Kind } from './evidence.js';
import { asString, countOf, listedIn, typesOption, type Verdict, type Witness } from './verdict.js';

export type { Verdict, Witness } from './verdict.js';

const NUMBERS: readonly Kind[] = ['whole', 'decimal', 'nonFinite', 'numberOrCode'];
/** The most significant digits that a writer of doubles prints. */
const DOUBLE_DIGITS = 17;

/** The reading of a number such as `1,234` that no value of its column decides, if there is a safe one. */
function assumptionFor(text: string, { evidence, surroundings }: Witness): Assumption | undefined {
  const [currency] = evidence.currencies ?? [];
  if (currency === undefined) return numberAssumption(text, surroundings);
  if (surroundings.readings.length > 0) return numberAssumption(text, surroundings);
  return hasDecimalPoint(currency) ? { reading: 'decimal-point', reason: 'as its currency is' } : undefined;
}

function ambiguousVerdict(name: string, text: string, key: string | undefined, of: 'number' | 'date'): Verdict {
  const ways = of === 'number' ? 'with a decimal point or a decimal comma' : 'day first or month first';
  const dated = text.includes(':') ? 'timestamp' : 'date';
  const [one, other] = formatsFor(text, of);
  const declared = typesOption(name, `${of === 'number' ? 'bigdecimal' : dated} FORMAT '${one}'`);
  const remedy = `${declared} reads it the first way, and FORMAT ''${other}'' the second.`;
  return asString(name, 'ambiguous_column', `${quoted(text)} in ${fileName(key)} may be written ${ways}. ${remedy}`);
}

/** The readings of the files that need telling one, or the verdict for a column whose reading cannot be told. */
function findReadings(
  name: string,
  witnesses: readonly Witness[],
  of: 'number' | 'date',
): Omit<Verdict, 'type'> | Verdict {
  const proven = [...new Set(witnesses.flatMap(({ evidence }) => evidence.readings))];
  const readings: (Reading | undefined)[] = [];
  let warning: Warning | undefined;
  for (const witness of witnesses) {
    const { key, evidence } = witness;
    const [own, rival] = evidence.readings;
    if (own && rival) {
      const reason = `${fileName(key)} has values written ${READING_WORDS[own]} and others written ${READING_WORDS[rival]}.`;
      return asString(name, 'mixed_column', reason);
    }
    const doubts = Object.values(evidence.doubts) as string[];
    const assumed = doubts.map((text) => (of === 'number' ? assumptionFor(text, witness) : undefined));
    const fallback = proven.length === 0 && assumed.every(Boolean) ? assumed[0] : undefined;
    const borrowed = proven.length === 1 ? proven[0] : fallback?.reading;
    const reading = own ?? (doubts.length === 0 ? undefined : borrowed);
    if (doubts[0] !== undefined && !reading) return ambiguousVerdict(name, doubts[0], key, of);
    if (reading && reading !== 'decimal-point') {
      const reason = own ? 'as its values show' : (fallback?.reason ?? 'as in the other files');
      const detail = `Column ${name} of ${fileName(key)} is read ${READING_WORDS[reading]}, ${reason}.`;
      warning ??= { code: of === 'number' ? 'decimal_comma' : 'date_order', detail };
    }
    readings.push(reading);
  }
  return { readings, warnings: warning ? [warning] : [] };
}

function numberType(witnesses: readonly Witness[], readings: Verdict['readings']): DataType {
  const most = (field: 'wholeDigits' | 'scale' | 'significantDigits' | 'bits'): number =>
    witnesses.reduce((largest, { evidence }) => Math.max(largest, evidence[field]), 0);
  const hasDoubtfulFraction = witnesses.some(
    ({ evidence }, index) => evidence.doubts[readings?.[index] === 'decimal-comma' ? ',' : '.'] !== undefined,
  );
  const scale = Math.max(most('scale'), hasDoubtfulFraction ? 3 : 0);
  // A decimal is stored with room for one whole digit at least.
  if (Math.max(1, most('wholeDigits')) + scale > MAX_DIGITS || countOf(witnesses, 'nonFinite') > 0) {
    return most('significantDigits') > DOUBLE_DIGITS ? 'string' : 'double';
  }
  if (scale > 0 || countOf(witnesses, 'decimal') > 0) return 'bigdecimal';
  if (most('bits') === 32) return 'integer';
  return most('bits') === 64 ? 'long' : 'biginteger';
}

/** Why a column of percentages or of versions is string, if it is one. */
function lookalikeVerdict(name: string, witnesses: readonly Witness[]): Verdict | undefined {
  const looks = new Set(witnesses.flatMap(({ evidence }) => evidence.look ?? []));
  if (looks.size !== 1 || looks.has('other')) return undefined;
  const example = quoted(witnesses.find(({ evidence }) => evidence.firstText)?.evidence.firstText?.text ?? '');
  if (looks.has('version'))
    return asString(name, 'text_column', `it has versions such as ${example}, which sort as text: 1.10 before 1.9.`);
  const pattern = `0${example.includes(',') ? ',' : '.'}#${example.includes(' ') ? ' ' : ''}%`;
  const remedy = `${typesOption(name, `bigdecimal FORMAT '${pattern}'`)} reads 5% as 0.05.`;
  return asString(name, 'text_column', `it has percentages such as ${example}, which sort as text. ${remedy}`);
}

/** The type that a column would have without its few texts. */
function commonestType(witnesses: readonly Witness[]): DataType {
  const count = (...kinds: Kind[]): number => countOf(witnesses, ...kinds);
  const counts: [DataType, number][] = [
    [count('decimal') > 0 ? 'bigdecimal' : numberType(witnesses, undefined), count('whole', 'decimal')],
    [count('timestamp') > 0 ? 'timestamp' : 'date', count('date', 'timestamp')],
    ['time', count('time')],
    ['boolean', count('boolean')],
  ];
  return counts.reduce((most, each) => (each[1] > most[1] ? each : most))[0];
}

/** String, with a warning when a few texts spoil a column of numbers or dates. */
function textVerdict(name: string, witnesses: readonly Witness[]): Verdict {
  const lookalike = lookalikeVerdict(name, witnesses);
  if (lookalike) return lookalike;
  const texts = countOf(witnesses, 'text');
  const typed = countOf(witnesses, 'whole', 'decimal', 'date', 'timestamp', 'time', 'boolean');
  const spoiler = witnesses.find(({ evidence }) => evidence.firstText);
  const spoiling = spoiler?.evidence.firstText;
  if (!spoiling || typed < texts || texts >= PLAINLY_TEXT || countOf(witnesses, 'code') > 0)
    return { type: 'string', warnings: [] };
  const declared = typesOption(name, commonestType(witnesses));
  const remedies = `If that means null, list it in READ's option nulls. Else ${declared}, errors=>'problem' lists such rows.`;
  const finding = `most of its values have a type, but ${fileName(spoiler.key)} has ${quoted(spoiling.text)} in row ${spoiling.line}.`;
  return asString(name, 'mixed_column', `${finding} ${remedies}`);
}

function typeVerdict(name: string, witnesses: readonly Witness[]): Verdict {
  const [stated, ...others] = new Set(witnesses.map(({ evidence }) => evidence.type));
  if (stated && others.length === 0) return { type: stated, warnings: [] };
  if (stated || others.length > 0) return asString(name, 'mixed_column', 'the formats of its files give it two types.');
  const kinds = witnesses
    .flatMap(({ evidence }) => Object.keys(evidence.kinds) as Kind[])
    .filter((kind) => kind !== 'marker');
  const are = (sure: readonly Kind[], possible: readonly Kind[] = sure): boolean =>
    kinds.some((kind) => sure.includes(kind)) && kinds.every((kind) => possible.includes(kind));
  if (are(['boolean'], ['boolean', 'booleanOrCode'])) return { type: 'boolean', warnings: [] };
  if (are(['time'])) return { type: 'time', warnings: [] };
  if (are(['json'])) return { type: 'json', warnings: [] };
  const isNumber = are(['whole', 'decimal'], NUMBERS);
  if (!isNumber && !are(['date', 'timestamp'])) return textVerdict(name, witnesses);
  const currencies = listedIn(witnesses, 'currencies');
  if (currencies.length > 1)
    return asString(name, 'mixed_column', `it has amounts in ${currencies.join(' and in ')}, which do not add up.`);
  const found = findReadings(name, witnesses, isNumber ? 'number' : 'date');
  if ('type' in found) return found;
  if (!isNumber) return { ...found, type: kinds.includes('timestamp') ? 'timestamp' : 'date' };
  const type = numberType(witnesses, found.readings);
  return type === 'string'
    ? asString(name, 'mixed_column', 'no number type holds all its digits.')
    : { ...found, type };
}

/** The narrowest type that every value of a column fits without loss. */
export function columnType(name: string, witnesses: readonly Witness[]): Verdict & { readonly warning?: Warning } {
  const verdict = withNotation(name, witnesses, typeVerdict(name, witnesses));
  return { ...verdict, warning: verdict.warnings[0] };
}
