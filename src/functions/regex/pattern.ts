// A user's regular expression, and the three ways in which it runs: in the engine, in RE2 here, or by backtracking.
import type { RE2JS } from 're2js';
import { quoted } from '../../core/errors.js';
import { remembered } from '../../core/remembered.js';
import type { Operand } from '../definition.js';
import { fail, lazyModule, textSql, unlessRefused, type Engine } from '../signature.js';
import { javaRegex } from './java-regex.js';
import { inJavaNotation, linearSource, withoutAssertions } from './linear.js';

export const re2 = lazyModule(async () => (await import('re2js')).RE2JS);

/** DuckDB refuses a program that outgrows its memory, and a Unicode class takes it a thousand times the room. */
const LARGEST_IN_ENGINE = 200;

const ENDS_WITH_LINE_END = /[\n\r\x85\u2028\u2029]/;

/** Where a match starts, and the text of each group; the whole match is group 0. */
export interface Match {
  readonly index: number;
  readonly groups: readonly (string | undefined)[];
}

export interface Pattern {
  readonly groupCount: number;
  /** The number of each named group. */
  readonly names: ReadonlyMap<string, number>;
  /** Set when the engines can run it. */
  readonly portable?: { readonly source: string; readonly seesLastLineEnd: boolean; readonly matchesEmpty: boolean };
  matches(text: string): Iterable<Match>;
}

function compiledByRe2(source: string): RE2JS | undefined {
  try {
    return re2.loaded().compile(source);
  } catch {
    return undefined;
  }
}

function* linearMatches(compiled: RE2JS, text: string): Iterable<Match> {
  const matcher = compiled.matcher(text);
  const numbers = Array.from({ length: compiled.groupCount() + 1 }, (_, number) => number);
  while (matcher.find())
    yield { index: matcher.start(), groups: numbers.map((number) => matcher.group(number) ?? undefined) };
}

function* backtrackingMatches(regex: RegExp, text: string): Iterable<Match> {
  for (const groups of text.matchAll(regex)) yield { index: groups.index, groups };
}

const compile = remembered((flagsAndPattern): Pattern => {
  const slash = flagsAndPattern.indexOf('/');
  const regex = javaRegex(flagsAndPattern.slice(slash + 1), flagsAndPattern.slice(0, slash));
  const outsideClasses = regex.source.replace(/\[\^?\]|\[[^\]]*\]/g, '');
  const openings = [...outsideClasses.matchAll(/\((?:\?<(\w+)>|(?!\?))/g)];
  const linear = linearSource(regex);
  const compiled = linear && compiledByRe2(linear.source);
  const isPortable = compiled && compiled.programSize() <= LARGEST_IN_ENGINE;
  return {
    groupCount: openings.length,
    names: new Map(openings.flatMap(([, name], index) => (name ? [[name, index + 1]] : []))),
    portable: isPortable
      ? { ...linear, matchesEmpty: compiledByRe2(withoutAssertions(linear.source))?.test('') ?? true }
      : undefined,
    matches: (text) =>
      compiled && !(linear.seesLastLineEnd && ENDS_WITH_LINE_END.test(text.slice(-1)))
        ? linearMatches(compiled, text)
        : backtrackingMatches(regex, text),
  };
});

/** `name` is the function's. The flag `g` is for the caller to read, and `c` is the default's name in DuckDB. */
export function patternOf(name: string, pattern: string, flags = ''): Pattern {
  if (/[^gimsc]/.test(flags)) fail(`${name} takes the flags g, i, m and s, not ${quoted(flags)}.`);
  return compile(`${flags.replace(/[gc]/g, '')}/${pattern}`);
}

/** A pattern that the engines can run, with what the SQL of a call needs. */
export interface PatternSql extends Pattern {
  readonly portable: NonNullable<Pattern['portable']>;
  /** The literal of the expression, with text of the notation around it. */
  regex(before?: string, after?: string): string;
  /** The first argument; null where the engine would find other matches than Java. */
  readonly text: string;
}

/** What a template can use of literal operands. */
export function patternSql(engine: Engine, pattern?: Operand, flags?: Operand): PatternSql | undefined {
  const letters = flags ? flags.constant : '';
  if (typeof pattern?.constant !== 'string' || typeof letters !== 'string') return undefined;
  const compiled = unlessRefused(() => patternOf('', pattern.constant as string, letters));
  if (!compiled?.portable) return undefined;
  const { portable } = compiled;
  const source = engine === 'duckdb' ? portable.source : inJavaNotation(portable.source);
  const lineEnds = textSql(engine, '\n\r\x85\u2028\u2029');
  return {
    ...compiled,
    portable,
    regex: (before = '', after = '') => textSql(engine, `${before}(?:${source})${after}`),
    text: portable.seesLastLineEnd
      ? `CASE WHEN {0} = '' OR NOT contains(${lineEnds}, right({0}, 1)) THEN {0} END`
      : '{0}',
  };
}
