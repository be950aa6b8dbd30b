// Seeded random whole queries in Teiid's SQL, whose rows do not depend on a plan.
import { randomOf } from '../../fuzz/random.js';
import { COLUMNS, TABLES } from './tables.js';
import { aggregate, column, condition, TYPES, value, windowCall } from './values.js';

const JOINS = ['INNER JOIN', 'INNER JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'CROSS JOIN'];
const SETS = ['UNION', 'UNION ALL', 'UNION ALL', 'INTERSECT', 'EXCEPT'];

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const someTypes = (random) => times(1 + random.below(3), () => random.pick(TYPES));
const columnsOf = (types) => types.map((type, index) => ({ name: `c${index + 1}`, type }));

/** A `context` has `random`, `fresh()` for aliases, `tables`, the `outer` columns and the `levels` of queries left. */
function placeIn(context, columns) {
  const { random, outer, levels } = context;
  const inner = { ...context, outer: columns, levels: levels - 1 };
  const subquery = (types, single) => (single ? select(inner, types, 'total') : query(inner, types));
  return { random, columns: [...columns, ...columns, ...outer], depth: 2, subquery: levels > 0 ? subquery : undefined };
}

function table(context, lateral) {
  const { random, levels } = context;
  const alias = context.fresh();
  const named = (sql, columns) => ({
    sql: `${sql} AS ${alias}`,
    columns: columns.map(({ name, type }) => ({ name: `${alias}.${name}`, type })),
  });
  if (levels <= 0 || !random.oneIn(4)) {
    const { name, columns } = random.pick(context.tables);
    return named(name, columns);
  }
  const types = ['integer', ...someTypes(random)];
  const outer = lateral && random.oneIn(2) ? lateral : [];
  const inner = query({ ...context, outer, levels: levels - 1 }, types);
  return named(`${outer.length > 0 ? 'TABLE' : ''}(${inner})`, columnsOf(types));
}

function from(context) {
  const { random } = context;
  let left = table(context);
  for (let joins = random.pick([0, 0, 0, 1, 1, 2]); joins > 0; joins--) {
    const join = random.pick(JOINS);
    const right = table(context, /RIGHT|FULL/.test(join) ? undefined : left.columns);
    const columns = [...left.columns, ...right.columns];
    const key = [left, right].map((side) => column({ random, ...side }, 'integer')).join(' = ');
    const other = () => condition(placeIn(context, columns));
    const on = random.pick([() => key, () => key, () => `${key} AND ${other()}`, other]);
    left = { sql: `${left.sql} ${join} ${right.sql}${join === 'CROSS JOIN' ? '' : ` ON ${on()}`}`, columns };
  }
  return left;
}

function grouped(place, own, types, shape) {
  const { random } = place;
  const keys = shape === 'total' ? [] : [...new Set(times(1 + random.below(2), () => random.pick(own)))];
  const ofRows = { ...place, columns: own };
  const items = types.map(
    (type) => (random.oneIn(2) && column({ random, columns: keys }, type)) || aggregate(ofRows, type),
  );
  const names = keys.map(({ name }) => name).join(', ');
  const groupBy = names && ` GROUP BY ${shape === 'rollup' ? `ROLLUP(${names})` : names}`;
  const tests = random.oneIn(4) ? [`${aggregate(ofRows, 'integer')} > ${random.below(3)}`] : [];
  // Teiid's ROLLUP of no rows lacks its total.
  if (shape === 'rollup') tests.push('COUNT(*) > 0');
  return { items, tail: groupBy + (tests.length > 0 ? ` HAVING ${tests.join(' AND ')}` : '') };
}

function select(
  context,
  types,
  shape = context.random.pick(['rows', 'rows', 'rows', 'groups', 'groups', 'total', 'rollup', 'windows']),
) {
  const { random } = context;
  const source = from(context);
  const place = placeIn(context, source.columns);
  const where = random.oneIn(3) ? '' : ` WHERE ${condition(place)}`;
  const item = (type) =>
    shape === 'windows' && !random.oneIn(3)
      ? windowCall({ ...place, columns: source.columns }, type)
      : value(place, type);
  const isPlain = shape === 'rows' || shape === 'windows';
  const { items, tail = '' } = isPlain ? { items: types.map(item) } : grouped(place, source.columns, types, shape);
  const list = items.map((text, index) => `${text} AS c${index + 1}`).join(', ');
  // Teiid's DISTINCT leaves a ROLLUP's repeated rows in.
  const distinct = shape !== 'rollup' && random.oneIn(6);
  return `SELECT ${distinct ? 'DISTINCT ' : ''}${list} FROM ${source.sql}${where}${tail}`;
}

/** An ORDER BY names every column, so that only equal rows are tied. */
function ordering(random, types) {
  const keys = columnsOf(types).map(
    ({ name }) => name + random.pick(['', '', ' DESC', ' NULLS LAST', ' DESC NULLS FIRST']),
  );
  return ` ORDER BY ${keys.join(', ')}${random.pick([' LIMIT 3', ' LIMIT 1, 4', ' LIMIT 100'])}`;
}

function query(context, types) {
  const { random } = context;
  const parts = times(random.pick([1, 1, 1, 1, 1, 1, 2, 2, 3]), () => select(context, types));
  const body = parts.reduce((left, right) => `${left} ${random.pick(SETS)} ${right}`);
  return random.oneIn(5) ? body + ordering(random, types) : body;
}

/** The query that a seed gives. */
export function queryOf(seed) {
  const random = randomOf(seed);
  let aliases = 0;
  const tables = TABLES.map((name) => ({ name, columns: COLUMNS }));
  const context = { random, fresh: () => `t${++aliases}`, tables, outer: [], levels: random.pick([0, 1, 1, 1, 2]) };
  if (!random.oneIn(6)) return query(context, someTypes(random));
  const types = ['integer', ...someTypes(random)];
  const common = { name: 'w', columns: columnsOf(types) };
  const body = query({ ...context, tables: [...tables, common, common] }, someTypes(random));
  return `WITH w AS (${query({ ...context, levels: 0 }, types)}) ${body}`;
}
