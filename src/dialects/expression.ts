import { castValue } from '../core/cast.js';
import { S3RowsError } from '../core/errors.js';
import { isArrayType, isTextual, type DataType } from '../core/types.js';
import type { Operand } from '../functions/definition.js';
import type { Expression, ExpressionOf, Field, Query } from '../sql/tree.js';
import { hasSubquery, isVolatile } from '../sql/walk.js';
import { emitArithmetic } from './arithmetic.js';
import { asConcatCall } from './concatenation.js';
import type { Callback, Emission, Sql } from './dialect.js';
import { emitBranch, emitGuarded, failsItself, guardsBefore } from './guards.js';
import { emitLiteral } from './literal.js';
import { emitQuery } from './query.js';
import { similarToRegex } from './similar.js';
import { aligned, capped, isDecimal, resized, sizeOfIntegers, widest } from './sizes.js';
import { applyTemplate, callbackTemplate, fill, mayRepeat } from './template.js';

/** Users' names never reach the engine: a column is known by its field's number. */
export const columnName = (field: Field): string => `c${field.id}`;

const emitAll = (emission: Emission, nodes: readonly Expression[]): Sql[] =>
  nodes.map((node) => emitExpression(emission, node));

function emitCallback(emission: Emission, callback: Callback, nodes: readonly Expression[], args: readonly Sql[]): Sql {
  const text = applyTemplate(
    emission,
    callbackTemplate(emission, callback),
    nodes,
    args.map((arg) => arg.text),
  );
  return { text, size: isDecimal(callback.returns) ? emission.sizeOf(callback.site) : undefined };
}

function emitOperator(emission: Emission, node: ExpressionOf<'operator'>): Sql {
  const { operator } = node;
  if (operator === '||') return emitFunction(emission, asConcatCall(node));
  if (operator === '+' || operator === '-' || operator === '*' || operator === '/')
    return emitArithmetic(emission, node);
  if (operator === 'AND' || operator === 'OR') {
    const goesOn = operator === 'AND' ? 'NOT FALSE' : 'NOT TRUE';
    const tests = node.args.map(
      (arg, index) => emitGuarded(emission, guardsBefore(node.args, index, goesOn), arg).text,
    );
    return { text: `(${tests.join(` ${operator} `)})` };
  }
  const { texts } = aligned(emission.dialect, emitAll(emission, node.args), node.args[0]!.type);
  const [first, ...rest] = texts;
  if (operator === 'NOT') return { text: `(NOT ${first})` };
  if (operator === 'IS NULL') return { text: `(${first} IS NULL)` };
  if (operator === 'IN') return { text: `(${first} IN (${rest.join(', ')}))` };
  return { text: `(${texts.join(` ${operator} `)})` };
}

function emitCast(emission: Emission, node: Expression): Sql {
  const { dialect } = emission;
  const from = node.args[0]!.type;
  const to = node.type;
  const value = emitExpression(emission, node.args[0]!);
  if (from === 'null') return emitLiteral(dialect, null, to);
  if (isTextual(from) && isTextual(to) && to !== 'char') return value;
  const known = value.size ?? sizeOfIntegers(from);
  const exact =
    known && to === 'biginteger' ? { precision: Math.max(1, known.precision - known.scale), scale: 0 } : known;
  const size = isDecimal(to) ? (exact ?? emission.sizeOf(node)) : undefined;
  const written = isArrayType(to) || isArrayType(from) ? undefined : dialect.cast(from, to, value.size, size);
  const evaluate: Callback['evaluate'] = (values) => castValue(values[0]!, from, to);
  const callback = { site: node, name: `CAST of ${from} to ${to}`, types: [from], returns: to, evaluate };
  if (written === undefined) return emitCallback(emission, callback, node.args, [value]);
  const template = typeof written === 'string' ? written : callbackTemplate(emission, callback, written);
  return { text: applyTemplate(emission, template, node.args, [value.text]), size };
}

function emitCase(emission: Emission, node: Expression): Sql {
  const tests = node.args.filter((_, index) => index % 2 === 0);
  const args = node.args.map((arg, index) => {
    const passed = guardsBefore(tests, Math.floor(index / 2), 'NOT TRUE');
    return emitBranch(
      emission,
      index % 2 === 0 ? passed : [...passed, { node: node.args[index - 1]!, is: 'TRUE' }],
      arg,
    );
  });
  const results = args.filter((_, index) => index % 2 === 1 || index === args.length - 1);
  const { texts, size } = aligned(emission.dialect, results, node.type);
  const branches = texts.slice(0, -1).map((then, index) => `WHEN ${args[index * 2]!.text} THEN ${then}`);
  return { text: `(CASE ${branches.join(' ')} ELSE ${texts.at(-1)} END)`, size };
}

function emitLet(emission: Emission, { field, args }: ExpressionOf<'let'>): Sql {
  const [bound, body] = args as [Expression, Expression];
  const value = emitExpression(emission, bound);
  let result = value;
  const write = ([text]: readonly string[]): string => {
    emission.shared.set(field, { ...value, text: text! });
    result = emitExpression(emission, body);
    return result.text;
  };
  if (hasSubquery(body) && isVolatile(bound)) {
    throw new S3RowsError(
      'unsupported',
      'A random value cannot be compared with a subquery here. Compute it in an inner SELECT.',
    );
  }
  const repeats = mayRepeat(bound, value.text) || hasSubquery(body);
  const text = repeats ? write([value.text]) : emission.dialect.share(emission.fresh('a'), [value.text], write);
  return { text, size: result.size };
}

function emitFunction(emission: Emission, node: ExpressionOf<'function'>): Sql {
  const { dialect } = emission;
  const { definition, signature, type } = node;
  const args = emitAll(emission, node.args);
  const operands = node.args.map((arg, index): Operand => ({
    type: arg.type,
    size: args[index]!.size,
    constant: arg.kind === 'literal' ? arg.value : undefined,
  }));
  const choice = dialect.templateOf(signature);
  const template = typeof choice === 'function' ? choice(operands) : choice;
  if (template === undefined) {
    const { name, varies, unbounded } = definition;
    const { evaluate, acceptsNull } = signature;
    if (!evaluate) throw new S3RowsError('unsupported', `This engine cannot compute ${name} for these arguments.`);
    const types = node.args.map((arg) => arg.type);
    return emitCallback(
      emission,
      { site: node, name, types, returns: type, volatile: varies === 'row', unbounded, acceptsNull, evaluate },
      node.args,
      args,
    );
  }
  const typed = (text: string, as: DataType, size: Sql['size']): string =>
    `CAST(${text} AS ${dialect.typeName(as, size)})`;
  // The engines would round where decimals of several scales meet in one result or one array.
  const isOfOneType = /^T/.test(signature.returns) || signature.parameters.includes('T[]');
  const isGeneric = (index: number): boolean =>
    isOfOneType && /^T/.test(signature.parameters[index] ?? signature.parameters.at(-1) ?? '');
  const common = widest(args.map(({ size }, index) => (isGeneric(index) ? size : undefined)));
  const texts = args.map(({ text, size }, index) =>
    size ? typed(text, operands[index]!.type, isGeneric(index) ? common : size) : text,
  );
  const size = isDecimal(type) ? capped(signature.size?.(operands) ?? widest(args.map((arg) => arg.size))) : undefined;
  return { text: typed(applyTemplate(emission, template, node.args, texts), type, size), size };
}

function emitMatch(emission: Emission, node: ExpressionOf<'match'>): Sql {
  const { dialect } = emission;
  const { style, escape } = node;
  const [value, pattern] = emitAll(emission, node.args) as [Sql, Sql];
  const written = node.args[1]!;
  const constant = written.kind === 'literal' && typeof written.value === 'string' ? written.value : undefined;
  if (style === 'LIKE' || style === 'ILIKE') {
    const linear = dialect.linearLike?.(style, escape, constant);
    if (linear) return { text: applyTemplate(emission, linear, node.args, [value.text, pattern.text]) };
    return { text: `(${dialect.like(value.text, pattern.text, style, escape)})` };
  }
  if (style === 'LIKE_REGEX') return { text: fill(dialect.templates.find, value.text, pattern.text) };
  const evaluate: Callback['evaluate'] = ([text]) => similarToRegex(text as string, escape);
  const regex =
    constant !== undefined
      ? dialect.string(similarToRegex(constant, escape))
      : emitCallback(
          emission,
          { site: node, name: 'SIMILAR TO with a computed pattern', types: ['string'], returns: 'string', evaluate },
          [written],
          [pattern],
        ).text;
  return { text: fill(dialect.templates.match, value.text, regex) };
}

function emitQuantified(emission: Emission, { operator, all, args, query }: ExpressionOf<'quantified'>): Sql {
  const value = emitExpression(emission, args[0]!);
  const rows = emitQuery(emission, query);
  const field = query.fields[0]!;
  const item = { text: columnName(field), size: emission.sizes.get(field) };
  const size = value.size && widest([value.size, item.size]);
  const [left, right] = [value, item].map((side) => resized(emission.dialect, side, field.type, size));
  return { text: `(${emission.dialect.quantified(left!, operator, all, right!, rows)})` };
}

function emitSubquery(emission: Emission, query: Query): Sql {
  const rows = emitQuery(emission, query);
  const text = emission.guard ? `(SELECT * FROM (${rows}) WHERE ${emission.guard})` : `(${rows})`;
  return { text, size: emission.sizes.get(query.fields[0]!) };
}

function emitNode(emission: Emission, node: Expression): Sql {
  const { dialect } = emission;
  switch (node.kind) {
    case 'literal':
      return emitLiteral(dialect, node.value, node.type);
    case 'field':
      return emission.shared.get(node.field) ?? { text: columnName(node.field), size: emission.sizes.get(node.field) };
    case 'operator':
      return emitOperator(emission, node);
    case 'match':
      return emitMatch(emission, node);
    case 'cast':
      return emitCast(emission, node);
    case 'case':
      return emitCase(emission, node);
    case 'coalesce': {
      const args = node.args.map((arg, index) => emitBranch(emission, guardsBefore(node.args, index, 'NULL'), arg));
      const { texts, size } = aligned(dialect, args, node.type);
      return { text: `coalesce(${texts.join(', ')})`, size };
    }
    case 'array': {
      const { texts, size } = aligned(dialect, emitAll(emission, node.args), node.args[0]?.type ?? node.type);
      return { text: `CAST(${dialect.array(texts)} AS ${dialect.typeName(node.type, size)})`, size };
    }
    case 'let':
      return emitLet(emission, node);
    case 'function':
      return emitFunction(emission, node);
    case 'subquery':
      return emitSubquery(emission, node.query);
    case 'exists':
      return { text: `(EXISTS (${emitQuery({ ...emission, stopsEarly: true }, node.query)}))` };
    case 'quantified':
      return emitQuantified(emission, node);
  }
}

/** The text needs no more parentheses to stand as an operand. */
export function emitExpression(emission: Emission, node: Expression): Sql {
  const sql = emitNode(emission, node);
  const isGuarded = emission.guard !== undefined && failsItself(node);
  return isGuarded ? { ...sql, text: `(CASE WHEN ${emission.guard} THEN ${sql.text} END)` } : sql;
}
