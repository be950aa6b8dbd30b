import { quoted } from '../../../core/errors.js';
import { suggestion } from '../../../core/nearest.js';
import { isContainer, isObject, type Json } from '../value.js';
import { COMPARISONS, FUNCTIONS } from './operators.js';
import { isDefinite, type JsonPath, type Operand, type Step, type Test } from './syntax.js';

/** Where the definite start of a path led nowhere: the step, and the value that it was applied to. */
export interface Miss {
  readonly step: Step;
  readonly within: Json;
  /** The last step named a member or an item that its object or array lacks. */
  readonly isLeaf: boolean;
}

/** One run of a path. */
export class Selection {
  readonly matches: Json[] = [];
  miss: Miss | undefined = undefined;

  /** With `nullLeaves`, an object that lacks the last step's member gives null. */
  constructor(
    private readonly path: JsonPath,
    private readonly root: Json,
    private readonly nullLeaves = false,
  ) {}

  /** Applies the steps from `index` on to a value. */
  visit(value: Json, index = 0): this {
    const step = this.path.steps[index];
    if (!step) this.matches.push(value);
    else if (step.kind === 'member') this.#member(value, step.names, index);
    else if (step.kind === 'scan') this.#scan(value, index + 1);
    else for (const next of this.#children(value, step, index)) this.visit(next, index + 1);
    return this;
  }

  #member(value: Json, names: readonly string[], index: number): void {
    if (!isObject(value)) return this.#missed(value, index, false);
    const { steps } = this.path;
    const isLast = index === steps.length - 1;
    const givesNull = isLast && this.nullLeaves && steps[index - 1]?.kind !== 'scan';
    if (isLast && names.length > 1) {
      const kept = names.filter((name) => givesNull || value.has(name));
      this.matches.push(new Map(kept.map((name) => [name, value.get(name) ?? null])));
      return;
    }
    for (const name of names) {
      const member = value.get(name);
      if (member !== undefined || givesNull) this.visit(member ?? null, index + 1);
      else this.#missed(value, index, isLast);
    }
  }

  #scan(value: Json, index: number): void {
    const step = this.path.steps[index]!;
    if (step.kind !== 'filter') this.visit(value, index);
    else if (!Array.isArray(value) && holds(step.test, value, this.root)) this.visit(value, index + 1);
    if (isContainer(value)) for (const child of value.values()) this.#scan(child, index);
  }

  #children(value: Json, step: Exclude<Step, { kind: 'member' | 'scan' }>, index: number): Iterable<Json> {
    switch (step.kind) {
      case 'wildcard':
        return isContainer(value) ? value.values() : [];
      case 'function':
        return [FUNCTIONS[step.name](value)];
      case 'slice':
        return Array.isArray(value) ? value.slice(step.from, step.to) : [];
      case 'filter':
        // A filter picks among an array's items, but tests an object itself.
        return (Array.isArray(value) ? value : isObject(value) ? [value] : []).filter((item) =>
          holds(step.test, item, this.root),
        );
      case 'index': {
        const items = Array.isArray(value)
          ? step.indexes.map((at) => value.at(at)).filter((item) => item !== undefined)
          : [];
        if (items.length === 0)
          this.#missed(value, index, Array.isArray(value) && index === this.path.steps.length - 1);
        return items;
      }
    }
  }

  #missed(within: Json, index: number, isLeaf: boolean): void {
    if (index < this.path.definiteSteps) this.miss = { step: this.path.steps[index]!, within, isLeaf };
  }

  /** A definite path's one value, or undefined for none; the array of all matches for any other path. */
  get result(): Json | undefined {
    return isDefinite(this.path) || this.miss ? this.matches[0] : this.matches;
  }
}

function valueOf(operand: Operand, current: Json, root: Json): Json | undefined {
  if (operand.kind === 'literal') return operand.value;
  return new Selection(operand.path, root).visit(operand.fromRoot ? root : current).result;
}

export function holds(test: Test, current: Json, root: Json): boolean {
  switch (test.kind) {
    case 'and':
      return test.tests.every((part) => holds(part, current, root));
    case 'or':
      return test.tests.some((part) => holds(part, current, root));
    case 'not':
      return !holds(test.test, current, root);
    case 'compare':
      return COMPARISONS[test.operator]!(valueOf(test.left, current, root), valueOf(test.right, current, root));
    case 'exists': {
      const value = valueOf(test.operand, current, root);
      const isList = test.operand.kind === 'path' && !isDefinite(test.operand.path);
      return value !== undefined && !(isList && (value as Json[]).length === 0);
    }
    case 'matches': {
      const value = valueOf(test.operand, current, root);
      if (value === undefined || value === null || isContainer(value)) return false;
      return test.pattern.test(typeof value === 'object' ? value.text : String(value));
    }
  }
}

export function kindName(value: Json): string {
  if (isContainer(value)) return isObject(value) ? 'an object' : 'an array';
  return value === null ? 'null' : `a ${typeof value === 'object' ? 'number' : typeof value}`;
}

/** Why a path found nothing, as a sentence. */
export function missReason({ step, within }: Miss): string {
  if (step.kind !== 'member')
    return Array.isArray(within) ? 'The array has no such item.' : `It asks for an item of ${kindName(within)}.`;
  const [name = ''] = step.names;
  if (isObject(within)) return `There is no member ${quoted(name)}.${suggestion(name, within.keys())}`;
  return `It asks for the member ${quoted(name)} of ${kindName(within)}.${Array.isArray(within) ? ' [*] steps into one.' : ''}`;
}
