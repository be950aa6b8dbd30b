// Spark SQL, for a session with the settings in engine/spark/settings.ts.
import type { Dialect } from './dialect.js';
import { aggregate, ordinal } from './spark-aggregates.js';
import { cast } from './spark/cast.js';
import { divide, INFINITY } from './spark/numbers.js';
import { finds, regexFor, share, string, typeName } from './spark/text.js';

/** Starts a message that is to reach the user with the code `unsupported`. */
export const REFUSAL_MARK = 's3rows refusal: ';

const quantified: Dialect['quantified'] = (value, operator, all, item, rows) => {
  if (operator === (all ? '<>' : '=')) {
    // Outside a plain WHERE, Spark's IN gives false for unknown.
    const doubt = `(SELECT CASE WHEN count(*) = 0 THEN 0 WHEN count(${item}) < count(*) THEN 2 ELSE 1 END FROM (${rows}))`;
    const isIn = `${value} IN (SELECT ${item} FROM (${rows}))`;
    return `CASE WHEN ${isIn} THEN ${!all} WHEN ${doubt} * IF(${value} IS NULL, 2, 1) < 2 THEN ${all} END`;
  }
  // The least item, the greatest and any null decide for all the others.
  const deciding = `array(min(${item}), max(${item}), IF(count(${item}) < count(*), NULL, min(${item})))`;
  const items = `(SELECT slice(${deciding}, 1, IF(count(*) = 0, 0, 3)) FROM (${rows}))`;
  return share(
    'n',
    [value, items],
    ([one, many]) => `${all ? 'forall' : 'exists'}(${many}, i -> ${one} ${operator} i)`,
  );
};

/** Spark's escape character is a backslash unless it is named, and may stand only before `%`, `_` and itself. */
const like: Dialect['like'] = (value, pattern, operator, escape) => {
  if (!escape) return `${value} ${operator} replace(${pattern}, ${string('\\')}, ${string('\\\\')})`;
  const mark = regexFor(escape);
  const needless = string(`(?s)(${mark}[%_${mark}])|${mark}(.)`);
  return `${value} ${operator} regexp_replace(${pattern}, ${needless}, '$1$2') ESCAPE ${string(escape)}`;
};

/** Where Java's regular expressions differ from DuckDB's. */
function regexTest(before: string, after: string): string {
  const differs = `${finds('{1}', '\\[:|&&')} OR contains({1}, '$') AND endswith({0}, ${string('\n')})`;
  const refusal = `${REFUSAL_MARK}a regular expression with [: or &&, or with $ on text that ends with a line end`;
  const regex = `${string(`(?sd)${before}`)} || {1} || ${string(after)}`;
  return `IF(${differs}, raise_error(${string(refusal)}), rlike({0}, ${regex}))`;
}

export const SPARK: Dialect = {
  templates: {
    fail: 'raise_error({0})',
    isFinite: `abs({0}) < ${INFINITY}`,
    quotient: '{0} div {1}',
    find: regexTest('', ''),
    match: regexTest('\\A(?:', ')\\z'),
  },
  keepsOrder: false,
  totalsNoRows: false,
  ordinal,
  typeName,
  string,
  bytes: (bytes) => `X'${Buffer.from(bytes).toString('hex')}'`,
  array: (items) => `array(${items.join(', ')})`,
  like,
  share,
  items: (array, item, position) =>
    `SELECT ${item}, ${position} FROM (SELECT ${array} AS l) LATERAL VIEW posexplode(l) AS ${position}, ${item}`,
  // Spark's VALUES takes only constants.
  values(rows, names) {
    const structs = rows.map((row) => `named_struct(${row.map((text, at) => `'${names[at]}', ${text}`).join(', ')})`);
    return `SELECT inline(array(${structs.join(', ')}))`;
  },
  quantified,
  aggregate,
  templateOf: (signature) => signature.spark,
  cast,
  divide,
};
