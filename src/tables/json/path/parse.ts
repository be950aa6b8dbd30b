import { messageOf, quoted, S3RowsError } from '../../../core/errors.js';
import { remembered } from '../../../core/remembered.js';
import { jsonNumber, type Json } from '../value.js';
import { FUNCTION_NAMES, OPERATORS, type JsonPath, type Operand, type Step, type Test } from './syntax.js';

const STRING = /\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/sy;
const NAME = /[^\s.[\]()]+/y;
const NAME_IN_FILTER = /[^\s.[\]()=!<>&|,]+/y;
const INTEGER = /\s*(-?\d+)/y;
const OPERATOR = new RegExp(`\\s*(${OPERATORS.join('|')})(?<=[=~<>]|(?!\\w))`, 'iy');
const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const MOST_NESTING = 100;
const MOST_STEPS = 1000;

const unescape = (text: string): string =>
  text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );

function leadsToOne(step: Step, index: number, steps: readonly Step[]): boolean {
  if (step.kind === 'member') return step.names.length === 1 || index === steps.length - 1;
  return step.kind === 'function' || (step.kind === 'index' && step.indexes.length === 1);
}

class PathParser {
  #at = 0;
  #nesting = 0;
  #usesRoot = false;

  constructor(private readonly text: string) {}

  whole(): JsonPath {
    const marked = this.#take(/\s*[$@](?=[.[]|\s*$)/y) ?? this.#take(/(?=[.[])/y);
    const path = this.#path(NAME, marked ? [] : [this.#named(NAME)]);
    this.#expect(/\s*$/y, "'.' or '['; write an unusual name as ['a name']");
    return { ...path, text: this.text };
  }

  #path(name: RegExp, steps: Step[]): JsonPath {
    const start = this.#at;
    while (steps.at(-1)?.kind !== 'function') {
      if (steps.length > MOST_STEPS) this.#fail('the end, after so many steps');
      const dots = this.#take(/\.\.?/y)?.[0];
      if (dots === '..') steps.push({ kind: 'scan' });
      if (this.#take(/\[/y)) steps.push(this.#bracketed());
      else if (dots) steps.push(this.#named(name));
      else break;
    }
    const firstWide = steps.findIndex((step, index) => !leadsToOne(step, index, steps));
    const definiteSteps = firstWide < 0 ? steps.length : firstWide;
    return { text: this.text.slice(start, this.#at), steps, definiteSteps, usesRoot: this.#usesRoot };
  }

  #named(pattern: RegExp): Step {
    const [name] = this.#expect(pattern, 'a name');
    if (name === '*') return { kind: 'wildcard', dotted: true };
    if (!this.#take(/\(\s*\)/y)) return { kind: 'member', names: [name] };
    const known = FUNCTION_NAMES.find((candidate) => candidate === name);
    return known ? { kind: 'function', name: known } : this.#fail(`one of the functions ${FUNCTION_NAMES.join(', ')}`);
  }

  #bracketed(): Step {
    const step = this.#selector();
    this.#expect(/\s*\]/y, "']'");
    return step;
  }

  #selector(): Step {
    if (this.#take(/\s*\*/y)) return { kind: 'wildcard', dotted: false };
    if (this.#take(/\s*\?/y)) return { kind: 'filter', test: this.#either() };
    const slice = this.#take(/\s*(-?\d+)?\s*:\s*(-?\d+)?/y);
    if (slice)
      return {
        kind: 'slice',
        from: slice[1] ? Number(slice[1]) : undefined,
        to: slice[2] ? Number(slice[2]) : undefined,
      };
    if (this.#take(/(?=\s*['"])/y)) return { kind: 'member', names: this.#list(() => this.#string()) };
    const index = (): number => Number(this.#expect(INTEGER, "a number, a name in quotes, '*' or '?'")[1]);
    return { kind: 'index', indexes: this.#list(index) };
  }

  #list<Item>(item: () => Item, separator = /\s*,/y): Item[] {
    const items = [item()];
    while (this.#take(separator)) items.push(item());
    return items;
  }

  #string(): string {
    const [, single, double] = this.#expect(STRING, 'a string in quotes');
    return unescape(single ?? double!);
  }

  #nested<Result>(parse: () => Result): Result {
    if (++this.#nesting > MOST_NESTING) this.#fail('less nesting');
    const result = parse();
    this.#nesting--;
    return result;
  }

  #either(): Test {
    const both = (): Test => ({ kind: 'and', tests: this.#list(() => this.#nested(() => this.#test()), /\s*&&/y) });
    return { kind: 'or', tests: this.#list(both, /\s*\|\|/y) };
  }

  #test(): Test {
    if (this.#take(/\s*!/y)) return { kind: 'not', test: this.#nested(() => this.#test()) };
    if (this.#take(/\s*\(/y)) {
      const test = this.#either();
      this.#expect(/\s*\)/y, "an operator or ')'");
      return test;
    }
    const left = this.#operand();
    const operator = this.#take(OPERATOR)?.[1]!.toLowerCase();
    if (!operator) return left.kind === 'path' ? { kind: 'exists', operand: left } : this.#fail('an operator');
    if (operator === '=~') return { kind: 'matches', operand: left, pattern: this.#pattern() };
    return { kind: 'compare', operator, left, right: this.#operand() };
  }

  #pattern(): RegExp {
    const [, source, flags] = this.#expect(/\s*\/((?:[^/\\]|\\.)*)\/([ims]*)/y, 'a pattern such as /a.*/i');
    try {
      return new RegExp(`^(?:${source})$`, flags);
    } catch (error) {
      return this.#fail(`a valid pattern (${messageOf(error)})`);
    }
  }

  #operand(): Operand {
    const mark = this.#take(/\s*([$@])/y)?.[1];
    if (!mark) return { kind: 'literal', value: this.#literal() };
    this.#usesRoot ||= mark === '$';
    return { kind: 'path', fromRoot: mark === '$', path: this.#path(NAME_IN_FILTER, []) };
  }

  #literal(): Json {
    if (this.#take(/(?=\s*['"])/y)) return this.#string();
    if (this.#take(/\s*\[\s*\]/y)) return [];
    if (this.#take(/\s*\[/y)) {
      const items = this.#list(() => this.#nested(() => this.#literal()));
      this.#expect(/\s*\]/y, "']'");
      return items;
    }
    const [, word, number] = this.#expect(
      /\s*(?:(true|false|null)|(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?))/y,
      "a value, '@' or '$'",
    );
    return number ? jsonNumber(number) : word === 'null' ? null : word === 'true';
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.text);
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #expect(pattern: RegExp, expected: string): RegExpExecArray {
    return this.#take(pattern) ?? this.#fail(expected);
  }

  #fail(expected: string): never {
    const message = `The JSON path ${quoted(this.text)} is wrong at character ${this.#at + 1}: expected ${expected}.`;
    throw new S3RowsError('invalid_query', message, { value: this.text });
  }
}

/** Reads a path. It may start with `$`, with `@` or with its first name, which all mean the same. */
export const parseJsonPath = remembered((text) => new PathParser(text).whole());
