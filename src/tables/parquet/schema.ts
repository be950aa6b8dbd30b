// A footer's flat list of schema elements, as a tree of lists, maps, structs and leaves.
import type { ParquetType, SchemaElement } from 'hyparquet';
import { limitError, type Limits } from '../../core/limits.js';
import { fileName } from '../input/file-name.js';
import { damagedParquet } from './errors.js';
import { meaningOf, type Meaning } from './meaning.js';

interface SchemaTree {
  readonly element: SchemaElement;
  readonly children: readonly SchemaTree[];
}

interface Levels {
  /** The definition level from which the field is not null. */
  readonly definition: number;
  /** The repetition level of the innermost list around the field. */
  readonly repetition: number;
}

interface Node extends Levels {
  readonly name: string;
}

export interface Leaf extends Node {
  readonly kind: 'leaf';
  /** The place of its chunk in each row group. */
  readonly index: number;
  readonly physical: ParquetType;
  readonly meaning: Meaning;
  /** It lies in a list or a struct. */
  readonly isNested: boolean;
  readonly element: SchemaElement;
}

/** A map's item is a struct of a key and a value. */
export interface List extends Node {
  readonly kind: 'list' | 'map';
  readonly item: Field;
}

export interface Struct extends Node {
  readonly kind: 'struct' | 'variant';
  readonly members: readonly Field[];
}

export type Field = Leaf | List | Struct;

export function leavesOf(field: Field): Leaf[] {
  if (field.kind === 'leaf') return [field];
  return 'item' in field ? leavesOf(field.item) : field.members.flatMap(leavesOf);
}

const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === 'REPEATED';

/** Older writers leave out the middle level of a list; the format's rules tell by the shape and by two names. */
function isOwnItem(list: SchemaTree, { element, children }: SchemaTree): boolean {
  const hasOldName = element.name === 'array' || element.name === `${list.element.name}_tuple`;
  return children.length !== 1 || children.some(isRepeated) || hasOldName;
}

/** Spark 4.0 gives its variants no annotation. */
function isBareVariant({ children }: SchemaTree): boolean {
  const isBytes = ({ element }: SchemaTree): boolean =>
    element.type === 'BYTE_ARRAY' && element.repetition_type === 'REQUIRED' && !element.converted_type;
  return children.map(({ element }) => element.name).join() === 'value,metadata' && children.every(isBytes);
}

class SchemaReader {
  #next = 0;
  #leaves = 0;

  constructor(
    private readonly elements: readonly SchemaElement[],
    private readonly key: string | undefined,
    private readonly limits: Limits,
  ) {}

  columns(): Field[] {
    const root = this.#tree(0);
    if (root.children.length > this.limits.fileColumns) throw this.#pastLimit('fileColumns');
    return root.children.map((child) => this.#field(0, child, { definition: 0, repetition: 0 }));
  }

  #pastLimit(name: keyof Limits): Error {
    return limitError(this.limits, name, `The schema of ${fileName(this.key)}`, { key: this.key });
  }

  #tree(depth: number): SchemaTree {
    if (depth > this.limits.xmlDepth) throw this.#pastLimit('xmlDepth');
    const element = this.elements[this.#next++];
    if (!element) throw damagedParquet(this.key, 'its schema is incomplete');
    const children: SchemaTree[] = [];
    while (children.length < (element.num_children ?? 0)) children.push(this.#tree(depth + 1));
    return { element, children };
  }

  #field(depth: number, node: SchemaTree, outer: Levels): Field {
    const { name = '', repetition_type: repetition } = node.element;
    if (repetition === 'REPEATED')
      return { kind: 'list', name, ...outer, item: this.#content(depth, node, inside(outer)) };
    const definition = outer.definition + (repetition === 'REQUIRED' ? 0 : 1);
    return this.#content(depth, node, { ...outer, definition });
  }

  /** A node's field, with its own repetition already counted in `levels`. */
  #content(depth: number, node: SchemaTree, levels: Levels): Field {
    const { element, children } = node;
    const { name = '', type: physical } = element;
    const [first] = children;
    if (!first) {
      if (!physical) throw damagedParquet(this.key, `its field ${name} has no type`);
      const meaning = meaningOf(element, physical);
      const isNested = depth > 0 || levels.repetition > 0;
      return { kind: 'leaf', name, ...levels, index: this.#leaves++, physical, meaning, isNested, element };
    }
    const annotation = element.logical_type?.type ?? element.converted_type;
    const isCollection = children.length === 1 && isRepeated(first) && /^(?:LIST|MAP)/.test(annotation ?? '');
    if (!isCollection) {
      const members = children.map((child) => this.#field(depth + 1, child, levels));
      return { kind: annotation === 'VARIANT' || isBareVariant(node) ? 'variant' : 'struct', name, ...levels, members };
    }
    const [inner] = first.children;
    const item =
      inner && !isOwnItem(node, first)
        ? this.#field(depth + 2, inner, inside(levels))
        : this.#content(depth + 1, first, inside(levels));
    const isMap = annotation !== 'LIST' && first.children.length === 2;
    return { kind: isMap ? 'map' : 'list', name, ...levels, item };
  }
}

/** The levels of an item of the list with these levels. */
export const inside = ({ definition, repetition }: Levels): Levels => ({
  definition: definition + 1,
  repetition: repetition + 1,
});

export function columnsOf(elements: readonly SchemaElement[], key: string | undefined, limits: Limits): Field[] {
  return new SchemaReader(elements, key, limits).columns();
}
