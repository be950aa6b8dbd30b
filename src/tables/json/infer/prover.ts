import type { Proof, ScanRequest } from '../../format.js';
import { Guess, misfitsOf } from '../../kernel/guess.js';
import type { JsonSpec, PathColumn, ReadContext } from '../../specs.js';
import type { JsonRow } from '../rows.js';
import type { JsonLayout } from './layouts.js';
import { columnsOf, evidenceOf, isJsonColumn, leavesOf, type ShapeColumn } from './shape-columns.js';
import { ShapeTree, type Shape } from './shape.js';
import { JsonSurvey } from './survey.js';

/** Holds the rows of a scan against its layout, and gathers the evidence of its guessed columns. */
export class Prover {
  /** The rows call for other columns than the layout has, and not merely for more at the end. */
  isOutgrown = false;
  /** For each of the request's columns that is guessed. */
  readonly guesses: readonly (Guess | undefined)[];
  readonly surveys: readonly (JsonSurvey | undefined)[];
  readonly #tree: ShapeTree;
  readonly #used: ReadonlySet<string | undefined>;
  /** What each of the layout's columns is, by its path. */
  readonly #known: ReadonlyMap<string, string>;
  #checked: number;

  constructor(
    private readonly request: ScanRequest<JsonSpec> & { readonly layout: JsonLayout },
    context: ReadContext,
  ) {
    const { layout, spec, guessed } = request;
    const nulls = layout.evidence[0]?.nulls;
    this.surveys = spec.columns.map((_, index) => (guessed[index] ? new JsonSurvey(nulls) : undefined));
    this.guesses = spec.columns.map((column, index) => {
      const survey = this.surveys[index]?.survey;
      return survey && new Guess(column, survey, context);
    });
    const byPath = new Map(spec.columns.map(({ path }, index) => [path, this.surveys[index]]));
    this.#used = new Set(byPath.keys());
    this.#tree = new ShapeTree((path) => byPath.get(path));
    if (layout.shape) this.shape.restore(layout.shape);
    this.#known = new Map(columnsOf(this.shape).map((each) => [each.column.path, this.#describe(each)]));
    this.#checked = this.#tree.version;
  }

  get shape(): Shape {
    return this.#tree.root;
  }

  add(rows: readonly JsonRow[]): void {
    for (const { value, line } of rows) this.shape.add(value, line);
    if (this.#tree.version === this.#checked || this.request.layout.complete) return;
    this.#checked = this.#tree.version;
    const columns = columnsOf(this.shape);
    const kept = columns.filter((each) => this.#known.get(each.column.path) === this.#describe(each));
    // What a nested value makes of a new name depends on all its values, and other splits have some of them.
    const plain = [...(this.shape.parts?.values() ?? [])].filter(
      (shape) => !this.#known.has(shape.path) && !isJsonColumn(shape),
    );
    this.isOutgrown = kept.length < this.#known.size || kept.length + plain.length < columns.length;
  }

  proof(): Proof {
    if (this.isOutgrown) return { outgrown: true };
    const columns = columnsOf(this.shape);
    const shapes = new Map(columns.map(({ column, shape }) => [column.path, shape]));
    const evidence = this.request.spec.columns.map(({ path = '' }, index) => {
      const survey = this.surveys[index];
      const shape = shapes.get(path);
      return survey && (shape ? evidenceOf(shape) : survey.survey.evidence);
    });
    const isAdded = ({ path = '', hidden }: PathColumn): boolean => !hidden && !this.#known.has(path);
    return { evidence, misfits: misfitsOf(this.guesses), added: columns.map(({ column }) => column).filter(isAdded) };
  }

  #describe({ column, shape }: ShapeColumn): string {
    if (!isJsonColumn(shape)) return 'plain';
    return this.#used.has(column.path) ? JSON.stringify(leavesOf(shape)) : 'json';
  }
}
