// The engines' own writing and reading of dates, for the patterns where it is the same as ours.
import type { DatePart } from '../../core/patterns/date-fields.js';
import { textSql, type Engine } from '../signature.js';

/** The fields that both engines write as Java does, in the notation of DuckDB's strftime. */
const STRFTIME: Readonly<Record<string, string>> = {
  ...{ yyyy: '%Y', yy: '%y', MMMM: '%B', MMM: '%b', MM: '%m', M: '%-m', dd: '%d', d: '%-d', EEEE: '%A', EEE: '%a' },
  ...{ HH: '%H', H: '%-H', hh: '%I', h: '%-I', mm: '%M', ss: '%S', SSS: '%g', SSSSSS: '%f', a: '%p', DDD: '%j' },
};

const lettersOf = (part: Exclude<DatePart, string>): string => part.letter.repeat(part.count);

function patternSql(engine: Engine, parts: readonly DatePart[]): string | undefined {
  if (parts.length === 0 || parts.some((part) => typeof part !== 'string' && !STRFTIME[lettersOf(part)]))
    return undefined;
  const pieces = parts.map((part, index) => {
    if (engine === 'duckdb') return typeof part === 'string' ? part.replaceAll('%', '%%') : STRFTIME[lettersOf(part)];
    if (typeof part === 'string') return /^[-/:., _]+$/.test(part) ? part : undefined;
    const before = parts[index - 1];
    return typeof before === 'object' && before.letter === part.letter ? undefined : lettersOf(part);
  });
  const spelled = pieces.map((piece, index) => piece ?? quotedForSpark(parts, index));
  return spelled.includes(undefined) ? undefined : textSql(engine, spelled.join(''));
}

/** Two quoted texts in a row would be read as one, with a quote between them. */
function quotedForSpark(parts: readonly DatePart[], index: number): string | undefined {
  const part = parts[index];
  const standsAlone = typeof part === 'string' && typeof parts[index - 1] !== 'string';
  return standsAlone && !part.includes("'") ? `'${part}'` : undefined;
}

export function formatSql(
  engine: Engine,
  timestamp: string,
  parts: readonly DatePart[] | undefined,
): string | undefined {
  const pattern = parts && patternSql(engine, parts);
  return pattern && `${engine === 'duckdb' ? 'strftime' : 'date_format'}(${timestamp}, ${pattern})`;
}

/** Whether a text that the pattern writes can stand for only one timestamp, which we would read too. */
function isReversible(parts: readonly DatePart[]): boolean {
  const fields = parts.filter((part) => typeof part !== 'string');
  const letters = fields.map(({ letter }) => letter);
  const abuts = (index: number): boolean => [index - 1, index + 1].some((at) => typeof parts[at] === 'object');
  return (
    parts.every((part, index) => (typeof part === 'string' ? !/\d/.test(part) : part.count > 1 || !abuts(index))) &&
    fields.every((field) => /^(?:yyyy|[MdHmsS]+)$/.test(lettersOf(field))) &&
    ['y', 'M', 'd'].every((letter) => letters.includes(letter)) &&
    new Set(letters).size === letters.length
  );
}

const unpadded = (part: DatePart): DatePart =>
  typeof part !== 'string' && part.count === 2 && 'MdH'.includes(part.letter) ? { ...part, count: 1 } : part;

/** A shortcut for the text `{0}`: the engine's reading counts when writing it gives the text back. */
export function parseSql(
  engine: Engine,
  parts: readonly DatePart[] | undefined,
  type: 'date' | 'timestamp',
): string | undefined {
  const variants = parts ? [parts, parts.map(unpadded)].filter(isReversible) : [];
  const readings = [...new Set(variants.map((variant) => patternSql(engine, variant)))].flatMap((pattern) => {
    if (!pattern) return [];
    const [read, write] = engine === 'duckdb' ? ['try_strptime', 'strftime'] : ['try_to_timestamp', 'date_format'];
    const value = `${read}({0}, ${pattern})`;
    return `WHEN ${write}(${value}, ${pattern}) = {0} AND year(${value}) BETWEEN 1 AND 9999 THEN ${value}`;
  });
  return readings.length > 0 ? `CAST(CASE ${readings.join(' ')} END AS ${type})` : undefined;
}
