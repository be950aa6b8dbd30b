import { POSITIONS } from '../functions/positions.js';
import { storedType } from '../sql/bind/nodes.js';
import type { Join, Leaf, Query, Relation, Scan } from '../sql/tree.js';
import { conjunctsOf, fieldsOf, freeFields, hasSubquery } from '../sql/walk.js';
import { needsBarrier } from './barrier.js';
import type { Emission, StagedScan } from './dialect.js';
import { columnName, emitExpression } from './expression.js';
import { emitConjunct } from './guards.js';
import { emitLiteral } from './literal.js';
import { emitQuery } from './query.js';
import { counterOf, recursionRows } from './recursive.js';

/** What follows FROM. */
export interface FromSql {
  readonly text: string;
  /** Columns that put the rows in file order; none unless asked for. */
  readonly ordinals: readonly string[];
}

const stagedOf = (emission: Emission, scan: Scan): StagedScan => emission.scans.get(scan)!;

/** The select list of a relation that is one known row. */
function constantColumns(emission: Emission, relation: Relation): string[] | undefined {
  const values = relation.kind === 'scan' ? stagedOf(emission, relation.scan).constants : undefined;
  return values?.map((value, index) => {
    const field = (relation as Leaf).fields[index]!;
    const { text, size } = emitLiteral(emission.dialect, value, storedType(field));
    emission.sizes.set(field, size);
    return `${text} AS ${columnName(field)}`;
  });
}

const standsAlone = (emission: Emission, relation: Relation): boolean =>
  relation.kind === 'scan' ? !stagedOf(emission, relation.scan).keys : freeFields(relation).size === 0;

/** One known row beside a table, as in `(EXEC getTextFile(...)) f, TEXTTABLE(f.file ...)`, needs no join. */
const isProjection = (emission: Emission, { type, left, right, on }: Join): boolean =>
  type === 'INNER' &&
  !on &&
  left.kind === 'scan' &&
  stagedOf(emission, left.scan).constants !== undefined &&
  standsAlone(emission, right);

/** DuckDB turns a correlated query into a join, which mixes its rows. */
export const isOrderKeptIn = ({ dialect }: Emission, query: Query): boolean =>
  dialect.keepsOrder && freeFields(query).size === 0;

/** Whether the engine gives the rows in file order by itself. */
export function keepsOrder(emission: Emission, relation: Relation): boolean {
  if (!emission.dialect.keepsOrder) return false;
  if (relation.kind !== 'join') return standsAlone(emission, relation);
  return isProjection(emission, relation) && keepsOrder(emission, relation.right);
}

/** A scan's rows, and for a correlated scan the condition that picks those of the current arguments. */
function emitScan(
  emission: Emission,
  { scan, fields }: Leaf & { kind: 'scan' },
  ordinal?: string,
): { rows: string; condition?: string } {
  const { sql, parts, sizes, keys, ordinal: place } = stagedOf(emission, scan);
  fields.forEach((field, index) => emission.sizes.set(field, sizes[index]));
  if (parts && !keys && !ordinal && fields.length > 0) {
    const values = fields.map((field, index) => `${parts.values[index]} AS ${columnName(field)}`);
    return { rows: `SELECT ${values.join(', ')} FROM ${parts.from}` };
  }
  const columns = fields.map((field, index) => `v${index} AS ${columnName(field)}`);
  if (ordinal) columns.push(`${place ?? emission.dialect.ordinal([])} AS ${ordinal}`);
  if (!keys) return { rows: `SELECT ${columns.join(', ')} FROM (${sql})` };
  const names = keys.args.map(() => emission.fresh('k'));
  const renamed = names.map((name, index) => `k${index} AS ${name}`);
  const kept = [...fields.map(columnName), ...(ordinal ? [ordinal] : []), ...names];
  const rows = `SELECT ${kept.join(', ')} FROM (SELECT run, ${columns.join(', ')} FROM (${sql})) JOIN (SELECT run, ${renamed.join(', ')} FROM ${keys.table}) USING (run)`;
  const tests = keys.args.map(
    (arg, index) => `${names[index]} IS NOT DISTINCT FROM ${emitExpression(emission, arg).text}`,
  );
  return { rows, condition: tests.join(' AND ') };
}

function emitItems(emission: Emission, { array, fields }: Leaf & { kind: 'items' }, ordinal: string): string {
  const { dialect } = emission;
  const field = fields[0]!;
  const count = array.kind === 'function' && array.definition === POSITIONS ? array.args[0] : undefined;
  if (count && dialect.positions && !hasSubquery(count) && freeFields(count).size === 0)
    return dialect.positions(emitExpression(emission, count).text, columnName(field), ordinal);
  const { text, size } = emitExpression(emission, array);
  emission.sizes.set(field, size);
  return dialect.items(text, columnName(field), ordinal);
}

function emitLeaf(emission: Emission, leaf: Leaf, ordinal: string | undefined, sorted: boolean): string {
  const extra = ordinal ? [ordinal] : [];
  switch (leaf.kind) {
    case 'scan': {
      const { rows, condition } = emitScan(emission, leaf, ordinal);
      return condition ? `SELECT * FROM (${rows}) WHERE ${condition}` : rows;
    }
    case 'items':
      return emitItems(emission, leaf, ordinal ?? emission.fresh('o'));
    case 'derived':
    case 'recursion': {
      const inner = leaf.kind === 'derived' ? leaf.query.fields : leaf.of;
      const counted = ordinal ? `, ${emission.dialect.ordinal([])} AS ${ordinal}` : '';
      const rows =
        leaf.kind === 'derived'
          ? emitQuery(emission, leaf.query, { ordinal, sorted })
          : `SELECT *${counted} FROM ${recursionRows(inner)}`;
      leaf.fields.forEach((field, index) => emission.sizes.set(field, emission.sizes.get(inner[index]!)));
      const columns = leaf.fields.map((field, index) => `${columnName(inner[index]!)} AS ${columnName(field)}`);
      if (leaf.kind === 'recursion') columns.push(columnName(counterOf(inner)));
      const barrier = leaf.kind === 'derived' && needsBarrier(leaf.query) ? ' OFFSET 0' : '';
      return `SELECT ${[...columns, ...extra].join(', ')} FROM (${rows})${barrier}`;
    }
  }
}

function emitOn(emission: Emission, { on }: Join): string {
  const conditions = conjunctsOf(on);
  return conditions.map((_, index) => emitConjunct(emission, conditions, index)).join(' AND ') || 'true';
}

/** An outer join as an inner one that finds the pairs of row numbers, to which the rows are then joined. */
function emitJoinByPairs(emission: Emission, join: Join, left: string, right: string): string {
  const [first, second, pairs] = [emission.fresh('j'), emission.fresh('j'), emission.fresh('j')];
  const numbered = (name: string, rows: string): string =>
    `${name} AS MATERIALIZED (SELECT *, row_number() OVER () AS ${name} FROM ${rows})`;
  const found = `SELECT ${first}.${first}, ${second}.${second} FROM ${first}, ${second} WHERE ${emitOn(emission, join)}`;
  const tables = `${numbered(first, left)}, ${numbered(second, right)}, ${pairs} AS MATERIALIZED (${found})`;
  const [kept, other] = join.type === 'RIGHT' ? [second, first] : [first, second];
  const paired = `SELECT * FROM ${kept} LEFT JOIN ${pairs} USING (${kept}) LEFT JOIN ${other} USING (${other})`;
  const unpaired = ` UNION ALL BY NAME SELECT * FROM ${other} LEFT JOIN ${pairs} USING (${other}) WHERE ${kept} IS NULL`;
  return `(WITH ${tables} ${paired}${join.type === 'FULL' ? unpaired : ''})`;
}

/** Whether it is an outer join that the engine does not take as it is written. */
function isRefusedJoin({ dialect }: Emission, join: Join): boolean {
  const { type, on } = join;
  if (type === 'INNER' || !dialect.limitsOuterJoins) return false;
  return (on !== undefined && hasSubquery(on)) || (type !== 'LEFT' && freeFields(join).size > 0);
}

function emitJoin(emission: Emission, join: Join, order: RelationOrder): FromSql {
  if (isProjection(emission, join)) {
    const fields = fieldsOf(join.left);
    const columns = constantColumns(emission, join.left)!.filter(
      (_, index) => emission.used?.has(fields[index]!) ?? true,
    );
    const right = emitRelation(emission, join.right, order);
    return columns.length > 0 ? { ...right, text: `(SELECT ${columns.join(', ')}, * FROM ${right.text})` } : right;
  }
  const left = emitRelation(emission, join.left, order);
  const free = freeFields(join.right);
  const correlated = !standsAlone(emission, join.right) && fieldsOf(join.left).some((field) => free.has(field));
  const condition = (): string => emitOn(emission, join);
  const isRefused = isRefusedJoin(emission, join);
  if (correlated && join.right.kind === 'scan' && !isRefused) {
    const ordinals = order === 'ordinals' ? [emission.fresh('o')] : [];
    const scan = emitScan(emission, join.right, ordinals[0]);
    return {
      text: `${left.text} ${join.type} JOIN (${scan.rows}) ON ${scan.condition} AND ${condition()}`,
      ordinals: [...left.ordinals, ...ordinals],
    };
  }
  const right = emitRelation(emission, join.right, order);
  // Spark fails on a * at the top of a LATERAL.
  const kept = fieldsOf(join.right).filter((field) => emission.used?.has(field) ?? true);
  const columns = [...kept.map(columnName), ...right.ordinals].join(', ') || '1';
  // DuckDB takes an outer join on an outer query's columns only in this form.
  const reachesOut = join.type === 'LEFT' && join.on !== undefined && freeFields(join).size > 0;
  const ordinals =
    join.type === 'RIGHT' ? [...right.ordinals, ...left.ordinals] : [...left.ordinals, ...right.ordinals];
  if (isRefused && !correlated && !reachesOut)
    return { text: emitJoinByPairs(emission, join, left.text, right.text), ordinals };
  const table =
    correlated || reachesOut
      ? `LATERAL (SELECT ${columns} FROM ${right.text} WHERE ${condition()}) ON true`
      : `(SELECT * FROM ${right.text}) ON ${condition()}`;
  return { text: `${left.text} ${join.type} JOIN ${table}`, ordinals };
}

/** `sorted` is for a relation that {@link keepsOrder}; any other gives its order as `ordinals`. */
export type RelationOrder = 'any' | 'sorted' | 'ordinals';

export function emitRelation(emission: Emission, relation: Relation, order: RelationOrder): FromSql {
  if (relation.kind === 'join') return emitJoin(emission, relation, order);
  const constants = constantColumns(emission, relation);
  if (constants) return { text: `(SELECT ${constants.join(', ')})`, ordinals: [] };
  const ordinals = order === 'ordinals' ? [emission.fresh('o')] : [];
  return { text: `(${emitLeaf(emission, relation, ordinals[0], order === 'sorted')})`, ordinals };
}
