import type { Value } from '../../core/types.js';
import type { FunctionDefinition, Operand, ParameterType, Signature } from '../definition.js';
import { fail, forEachEngine, type Engine } from '../signature.js';
import { patternOf, patternSql, re2, type Pattern, type PatternSql } from './pattern.js';

interface Search extends Pick<FunctionDefinition, 'name' | 'aliases' | 'doc' | 'example'> {
  readonly returns: Signature['returns'];
  /** A group's number may stand before the flags. */
  readonly takesGroup?: boolean;
  /** The expression has to match all of the text. */
  readonly whole?: boolean;
  sql(engine: Engine, pattern: PatternSql, group: number): string | undefined;
  evaluate(text: string, pattern: Pattern, group: number): Value;
}

const wholePattern = (pattern: string): string => pattern.replace(/^(\(\?[imsu]+\))?([^]*)$/, '$1\\A(?:$2)\\z');

function signatureOf(search: Search, optional: readonly ParameterType[]): Signature {
  const { name, returns, whole } = search;
  const [groupAt, flagsAt] = (['integer', 'string'] as const).map((type) => optional.indexOf(type)) as [number, number];
  const sourceOf = (pattern: string): string => (whole ? wholePattern(pattern) : pattern);
  const shortcut = (engine: Engine, [, written, ...rest]: readonly Operand[]): string | undefined => {
    if (typeof written?.constant !== 'string') return undefined;
    const pattern = patternSql(engine, { ...written, constant: sourceOf(written.constant) }, rest[flagsAt]);
    const group = groupAt < 0 ? 0 : rest[groupAt]?.constant;
    if (!pattern || typeof group !== 'number' || group < 0 || group > Math.min(9, pattern.groupCount)) return undefined;
    return search.sql(engine, pattern, group);
  };
  return {
    parameters: ['string', 'string', ...optional],
    returns,
    shortcuts: forEachEngine((engine) => (operands) => shortcut(engine, operands)),
    evaluate: ([text, written, ...rest]) => {
      const pattern = patternOf(name, sourceOf(written as string), rest[flagsAt] as string | undefined);
      const group = (rest[groupAt] ?? 0) as number;
      if (group < 0 || group > pattern.groupCount) fail(`The pattern of ${name} has no group ${group}.`);
      return search.evaluate(text as string, pattern, group);
    },
  };
}

function definitionOf(search: Search): FunctionDefinition {
  const { name, aliases, doc, example, takesGroup } = search;
  const optionals: ParameterType[][] = takesGroup ? [[], ['integer'], ['integer', 'string']] : [[], ['string']];
  return {
    name,
    aliases,
    syntax: `${name}(text, pattern ${takesGroup ? '[, group [, flags]]' : '[, flags]'})`,
    doc,
    example,
    unbounded: true,
    prepare: re2.prepare,
    signatures: optionals.map((optional) => signatureOf(search, optional)),
  };
}

function firstGroups(text: string, pattern: Pattern): readonly (string | undefined)[] | undefined {
  const [first] = pattern.matches(text);
  return first?.groups;
}

const FINDS = {
  returns: 'boolean',
  sql: (engine, { text, regex }) => `${engine === 'duckdb' ? 'regexp_matches' : 'rlike'}(${text}, ${regex()})`,
  evaluate: (text, pattern) => firstGroups(text, pattern) !== undefined,
} satisfies Partial<Search>;

/** The engines and Java disagree on the empty matches that follow another. */
const allMatchesSql = ({ text, regex, portable }: PatternSql, group: number): string | undefined =>
  portable.matchesEmpty ? undefined : `regexp_extract_all(${text}, ${regex()}, ${group})`;

function split(text: string, pattern: Pattern): string[] {
  const pieces: string[] = [];
  let start = 0;
  for (const {
    index,
    groups: [found = ''],
  } of pattern.matches(text)) {
    if (found === '' && (index === start || index === text.length)) continue;
    pieces.push(text.slice(start, index));
    start = index + found.length;
  }
  return [...pieces, text.slice(start)];
}

const SEARCHES: readonly Search[] = [
  {
    name: 'REGEXP_MATCHES',
    aliases: ['REGEXP_LIKE'],
    doc: 'Whether a Java regular expression matches somewhere in text. Flags: `i` any case, `m` `^` and `$` at each line, `s` `.` takes line ends too.',
    example: { sql: "REGEXP_MATCHES('order 17', '\\d+')", result: 'true' },
    ...FINDS,
  },
  {
    name: 'REGEXP_FULL_MATCH',
    doc: 'Whether the pattern matches all of text.',
    example: { sql: "REGEXP_FULL_MATCH('order 17', '\\d+')", result: 'false' },
    whole: true,
    ...FINDS,
  },
  {
    name: 'REGEXP_EXTRACT',
    doc: 'The first match, or one of its groups; empty text when there is none, as in DuckDB and Spark.',
    example: { sql: "REGEXP_EXTRACT('ann@example.com', '@(\\w+)', 1)", result: 'example' },
    returns: 'string',
    takesGroup: true,
    sql: (_, { text, regex }, group) => `regexp_extract(${text}, ${regex()}, ${group})`,
    evaluate: (text, pattern, group) => firstGroups(text, pattern)?.[group] ?? '',
  },
  {
    name: 'REGEXP_EXTRACT_ALL',
    doc: 'Every match, or one group of each, as an array.',
    example: { sql: "REGEXP_EXTRACT_ALL('1 nut, 20 bolts', '\\d+')[2]", result: '20' },
    returns: 'string[]',
    takesGroup: true,
    sql: (engine, pattern, group) => {
      const all = allMatchesSql(pattern, group);
      return all && engine === 'duckdb' ? `list_transform(${all}, lambda found: coalesce(found, ''))` : all;
    },
    evaluate: (text, pattern, group) => Array.from(pattern.matches(text), ({ groups }) => groups[group] ?? ''),
  },
  {
    name: 'REGEXP_COUNT',
    doc: 'The number of matches.',
    example: { sql: "REGEXP_COUNT('1 nut, 20 bolts', '\\d+')", result: '2' },
    returns: 'integer',
    sql: (engine, pattern) => {
      const all = allMatchesSql(pattern, 0);
      return all && `CAST(${engine === 'duckdb' ? 'len' : 'array_size'}(${all}) AS INT)`;
    },
    evaluate: (text, pattern) => Array.from(pattern.matches(text), () => 0).length,
  },
  {
    name: 'REGEXP_SPLIT_TO_ARRAY',
    aliases: ['REGEXP_SPLIT', 'STRING_SPLIT_REGEX'],
    doc: 'The pieces of text between the matches.',
    example: { sql: "REGEXP_SPLIT_TO_ARRAY('a, b;c', '[,;] *')[2]", result: 'b' },
    returns: 'string[]',
    sql: (engine, { text, regex, portable }) =>
      portable.matchesEmpty
        ? undefined
        : `${engine === 'duckdb' ? 'string_split_regex' : 'split'}(${text}, ${regex()})`,
    evaluate: split,
  },
];

export const REGEX_SEARCHES: readonly FunctionDefinition[] = SEARCHES.map(definitionOf);
