import { isBinary, isTextual, type Column, type Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import type { TableSpec, XmlSpec } from '../../tables/specs.js';
import type * as syntax from '../syntax.js';
import type { Expression, Field, Leaf } from '../tree.js';
import { cast } from './coercion.js';
import { bindContents, bindExpression, bindLazily } from './expression.js';
import { literal } from './nodes.js';
import { scanLeaf } from './relations.js';
import { fieldLike, type Scope } from './scope.js';

type Syntax<Kind extends syntax.Table['kind']> = syntax.Table & { readonly kind: Kind };

interface Input {
  readonly value: Expression;
  readonly encoding?: string;
  readonly fragment?: boolean;
}

const fieldsFor = (scope: Scope, columns: readonly Column[]): Field[] =>
  columns.map((column) => fieldLike(scope, column.name, column));

const callName = (node: syntax.Expression): string | undefined =>
  node.kind === 'call' ? node.name.toUpperCase() : undefined;

/** A reader's input, without the wrappers that only say how to read it: those would load the whole object. */
function bindInput(scope: Scope, node: syntax.Expression): Input {
  const [first, second] = node.kind === 'call' ? node.args : [];
  const name = callName(node);
  if (name === 'XMLPARSE')
    return { ...bindInput(scope, second!), fragment: first!.kind === 'literal' && first!.value === 'CONTENT' };
  if (name === 'JSONPARSE' && first) return bindInput(scope, first);
  if (
    name === 'TO_CHARS' &&
    node.kind === 'call' &&
    node.args.length === 2 &&
    second?.kind === 'literal' &&
    typeof second.value === 'string'
  ) {
    const value = bindLazily(scope, first!);
    if (isBinary(value.type) && !/^(?:base64|hex)$/i.test(second.value)) return { value, encoding: second.value };
  }
  const unwrapped =
    node.kind === 'cast' && ['clob', 'string', 'xml', 'json'].includes(node.type)
      ? bindLazily(scope, node.value)
      : undefined;
  return { value: unwrapped && isTextual(unwrapped.type) ? unwrapped : bindContents(scope, node) };
}

function readerLeaf(
  scope: Scope,
  input: Input,
  columns: readonly Column[],
  more: readonly Expression[],
  spec: (values: readonly Value[]) => TableSpec,
): Leaf {
  return scanLeaf({
    kind: 'read',
    encoding: input.encoding,
    args: [input.value, ...more],
    spec,
    fields: fieldsFor(scope, columns),
  });
}

export const bindReader = (scope: Scope, { input, spec }: Syntax<'reader'>): Leaf =>
  readerLeaf(scope, bindInput(scope, input), spec.columns, [], () => spec);

export function bindXmlTable(scope: Scope, { spec, passing, defaults }: Syntax<'xmltable'>): Leaf {
  const isDocument = ({ value }: syntax.Passing): boolean => callName(value) === 'XMLPARSE';
  const main = passing.find(({ name }) => name === undefined) ?? passing.find(isDocument);
  const input = main ? bindInput(scope, main.value) : { value: literal('string', '') };
  const variables = passing.filter((item) => item !== main);
  const fallbacks = defaults.map((value, index) =>
    value ? cast(scope, value.at, bindExpression(scope, value), spec.columns[index]!.type) : literal('null', null),
  );
  const more = [...variables.map(({ value }) => bindExpression(scope, value)), ...fallbacks];
  return readerLeaf(scope, input, spec.columns, more, ([, ...values]): XmlSpec => {
    const texts = more.map(({ type }, index) =>
      values[index] === null || values[index] === undefined ? null : valueText(values[index], type),
    );
    return {
      ...spec,
      fragment: input.fragment,
      inputName: main?.name,
      noInput: main ? undefined : true,
      variables: variables.map(({ name }, index) => ({ name: name!, type: more[index]!.type, text: texts[index]! })),
      columns: spec.columns.map((column, index) => ({
        ...column,
        default: texts[variables.length + index] ?? undefined,
      })),
    };
  });
}
