// The columns of a JSON file, for a query that declares none.
import type { Lob } from '../../core/lob.js';
import { ColumnSurvey, type Evidence } from '../infer/evidence.js';
import type { Findings } from '../infer/findings.js';
import type { PathColumn, ReadContext } from '../specs.js';
import { findRowPath } from './outline.js';
import { memberStep } from './path/syntax.js';
import { jsonRows } from './rows.js';
import { isContainer, isObject, type Json } from './value.js';

/** An object that lies deeper, or has more names, stays one json column: its names are data. */
const DEEPEST = 4;
const MOST_NESTED_NAMES = 100;
const MOST_COLUMNS = 4000;
const MOMENT_START = /^\s*(?:\d{1,4}[-/.:]\s?\w+[-/.: ]|\d\d?:\d|\w{3,9}\.? \d|\d\d? \w{3})/;

/** All the values at one path. */
class Shape {
  readonly survey = new ColumnSurvey();
  readonly parts = new Map<string | number, Shape>();
  plainValues = 0;
  containers = 0;
  #isWhole = false;
  #holdsObjects: boolean | undefined;

  constructor(private readonly depth: number) {}

  /** Whether its members, or for a row its items, are columns. */
  get isSplit(): boolean {
    return !this.#isWhole && this.plainValues === 0 && this.parts.size > 0;
  }

  add(value: Json, line: number): void {
    if (value === null) return;
    if (!isContainer(value)) return this.#addPlain(value, line);
    this.containers++;
    const most = this.depth === 0 ? MOST_COLUMNS : MOST_NESTED_NAMES;
    this.#holdsObjects ??= isObject(value);
    this.#isWhole ||= this.#holdsObjects !== isObject(value) || this.depth >= (isObject(value) ? DEEPEST : 1);
    for (const [name, item] of value.entries()) {
      if ((this.#isWhole ||= this.parts.size > most)) return;
      if (!this.parts.has(name)) this.parts.set(name, new Shape(this.depth + 1));
      this.parts.get(name)!.add(item, line);
    }
  }

  #addPlain(value: Exclude<Json, null | Json[] | Map<string, Json>>, line: number): void {
    this.plainValues++;
    if (typeof value === 'boolean') return this.survey.count('boolean');
    if (typeof value !== 'string') return this.survey.add(value, line);
    if (this.survey.isPlainlyText || value.trim() === '') return;
    // JSON has numbers and booleans of its own, so a string that looks like one is meant as a string.
    const kind = MOMENT_START.test(value) ? this.survey.kindOf(value) : undefined;
    this.survey.count(kind === 'date' || kind === 'time' || kind === 'timestamp' ? kind : 'code');
  }
}

function* columnsOf(shape: Shape, name: string, path: string): Generator<[PathColumn, Evidence]> {
  if (shape.isSplit) {
    for (const [part, inner] of shape.parts) {
      if (typeof part === 'number') yield* columnsOf(inner, `column${part + 1}`, `${path}[${part}]`);
      else yield* columnsOf(inner, name ? `${name}_${part}` : part, path + memberStep(part));
    }
    return;
  }
  const survey = shape.containers > 0 ? new ColumnSurvey() : shape.survey;
  if (shape.containers > 0) survey.count('json', shape.containers + shape.plainValues);
  yield [{ name: path === '@' ? 'value' : name, type: 'string', path }, survey.evidence];
}

/** A column for each member of the rows. A nested object gives columns such as `size_width`; an array stays json. */
export async function profileJson(input: Lob, context: ReadContext): Promise<Findings> {
  const table = { kind: 'json', path: await findRowPath(input, context), nullLeafOnMissing: true } as const;
  const shape = new Shape(0);
  for await (const rows of jsonRows(input, table, context)) for (const { value, line } of rows) shape.add(value, line);
  const rows = shape.containers + shape.plainValues;
  if (rows === 0) return { evidence: [], rows };
  const found = [...columnsOf(shape, '', '@')];
  const spec = { ...table, columns: found.map(([column]) => column) };
  return { spec, evidence: found.map(([, evidence]) => evidence), rows, absentPath: '@[0:0]' };
}
