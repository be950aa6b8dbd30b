// What the rows of a JSON file have at each path.
import { ARRAY, OBJECT, kindOf } from '../kinds.js';
import { memberStep } from '../path/syntax.js';
import { isContainer, isObject, type Json } from '../value.js';
import type { JsonSurvey } from './survey.js';

/** An object that lies deeper, or has more names, stays one json column: its names are data. */
const DEEPEST = 4;
const MOST_NESTED_NAMES = 100;
const MOST_NAMES = 4000;
/** Bounds on what is noted inside json columns. */
const DEEPEST_INSIDE = 10;
const MOST_INSIDE = 5000;

/** A member's name, or an index in a row that is an array. */
export type Part = string | number;

/** A shape as plain JSON. */
export interface SavedShape {
  readonly kinds: number;
  /** Left out when the shape is open. */
  readonly parts?: readonly (readonly [Part, SavedShape])[];
  readonly items?: SavedShape;
}

/** What all the shapes of a file share. */
export class ShapeTree {
  readonly root = new Shape(this, '@', 0, true);
  /** Grows whenever a shape is new or learns of another kind. */
  version = 0;
  shapesInside = 0;

  /** `surveyFor` is asked once for each path that may be a column. */
  constructor(readonly surveyFor: (path: string) => JsonSurvey | undefined) {}
}

/** All the values at one path. */
export class Shape {
  /** Of the values that are not null. */
  kinds = 0;
  /** Undefined once the shape is open: nothing is then known of what its values hold. */
  parts: Map<Part, Shape> | undefined = new Map();
  /** The items of all its arrays. */
  items: Shape | undefined;
  #survey: JsonSurvey | undefined | null = null;

  constructor(
    private readonly tree: ShapeTree,
    readonly path: string,
    private readonly depth: number,
    private readonly mayBeColumn: boolean,
  ) {}

  get survey(): JsonSurvey | undefined {
    if (this.#survey === null) this.#survey = this.mayBeColumn ? this.tree.surveyFor(this.path) : undefined;
    return this.#survey;
  }

  /** Whether its members, or for a row its items, are columns. */
  get isSplit(): boolean {
    return this.#maySplit && Boolean(this.parts?.size);
  }

  get #maySplit(): boolean {
    const holdsParts = this.kinds === OBJECT ? this.depth < DEEPEST : this.kinds === ARRAY && this.depth === 0;
    return this.mayBeColumn && holdsParts;
  }

  /** The shape that some members lead to, if they have been seen. */
  at([name, ...rest]: readonly string[]): Shape | undefined {
    return name === undefined ? this : this.parts?.get(name)?.at(rest);
  }

  add(value: Json, line: number): void {
    if (value === null) return;
    const kinds = this.kinds | kindOf(value);
    if (kinds !== this.kinds) this.tree.version++;
    this.kinds = kinds;
    if (!isContainer(value)) return void this.survey?.add(value, line);
    if (isObject(value) || this.depth === 0) {
      for (const [part, inner] of value.entries()) (this.parts?.get(part) ?? this.#addPart(part))?.add(inner, line);
    } else {
      for (const item of value) (this.items ?? this.#addItems())?.add(item, line);
    }
  }

  save(): SavedShape {
    const parts = this.parts && [...this.parts].map(([part, shape]) => [part, shape.save()] as const);
    return { kinds: this.kinds, parts, items: this.items?.save() };
  }

  restore({ kinds, parts, items }: SavedShape): void {
    this.kinds = kinds;
    if (!parts) this.parts = undefined;
    for (const [part, saved] of parts ?? []) this.#addPart(part)?.restore(saved);
    if (items) this.#addItems()?.restore(items);
  }

  #addPart(part: Part): Shape | undefined {
    if (this.parts?.size === (this.depth === 0 ? MOST_NAMES : MOST_NESTED_NAMES)) return this.#open();
    const shape = this.#below(typeof part === 'number' ? `[${part}]` : memberStep(part), this.#maySplit);
    if (shape) this.parts?.set(part, shape);
    return shape;
  }

  #addItems(): Shape | undefined {
    return (this.items = this.#below('[*]', false));
  }

  #below(step: string, mayBeColumn: boolean): Shape | undefined {
    if (!this.parts) return undefined;
    if (!mayBeColumn && (this.depth >= DEEPEST_INSIDE || ++this.tree.shapesInside > MOST_INSIDE)) return this.#open();
    this.tree.version++;
    return new Shape(this.tree, this.path + step, this.depth + 1, mayBeColumn);
  }

  #open(): undefined {
    this.parts = undefined;
    this.items = undefined;
    this.tree.version++;
  }
}
