// Seeded random expressions. A `place` has `random`, the `columns` in reach, a `depth` left, and `subquery(types)`.
export const TYPES = ['integer', 'integer', 'bigdecimal', 'string', 'date', 'boolean', 'double'];

const LITERALS = {
  integer: ['0', '1', '2', '3', '5', '-3'],
  bigdecimal: ['0.5', '1.50', '2.25', '-1.0'],
  string: ["'ab'", "'b'", "'12'", "'c'"],
  date: ["{d '2024-01-05'}", "{d '2024-02-29'}"],
  boolean: ['TRUE', 'FALSE'],
  double: ['0.5e0', '2.0e0'],
};

const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>='];

/** `#type` is a value of that type, `#same` one of the type that is asked for, and `#test` a condition. */
const OF_ANY_TYPE = [
  'CASE WHEN #test THEN #same ELSE #same END',
  'CASE WHEN #test THEN #same WHEN #test THEN #same END',
  'CASE #integer WHEN #integer THEN #same ELSE #same END',
  'COALESCE(#same, #same)',
  'NULLIF(#same, #same)',
];

const FORMS = {
  integer: [
    '(#integer + #integer)',
    '(#integer - #integer)',
    '(#integer * #integer)',
    '(#integer / NULLIF(#integer, 0))',
    'ABS(#integer)',
    'LENGTH(#string)',
    'MONTH(#date)',
    'CAST(#bigdecimal AS integer)',
  ],
  bigdecimal: [
    '(#bigdecimal + #integer)',
    '(#bigdecimal - #bigdecimal)',
    '(#bigdecimal * #bigdecimal)',
    '(#bigdecimal / 4)',
    'ROUND(#bigdecimal, 1)',
  ],
  string: ['(#string || #string)', 'UCASE(#string)', 'LEFT(#string, 1)', 'CAST(#integer AS string)'],
  double: ['(#double + #double)', '(#double * #integer)', 'CAST(#integer AS double)'],
  date: [],
  boolean: [],
};

const TESTS = [
  '#same #compare #same',
  '#same #compare #same',
  '#integer #compare #bigdecimal',
  '#same IS NULL',
  '#same IS NOT NULL',
  '#same IN (#same, #same)',
  '#same NOT IN (#same, #same)',
  '#integer NOT IN (1, NULL)',
  '#same BETWEEN #same AND #same',
  "#string LIKE 'a%'",
  "#string NOT LIKE '_b'",
  '(#test AND #test)',
  '(#test OR #test)',
  'NOT (#test)',
];

const SUBQUERY_TESTS = [
  'EXISTS (#rows)',
  'NOT EXISTS (#rows)',
  '#same IN (#rows)',
  '#same NOT IN (#rows)',
  '#same #compare ANY (#rows)',
  '#same #compare ALL (#rows)',
];

function filled(place, form, same) {
  const deeper = { ...place, depth: place.depth - 1 };
  return form.replace(/#(\w+)/g, (_, word) => {
    if (word === 'compare') return place.random.pick(COMPARISONS);
    if (word === 'test') return condition(deeper);
    if (word === 'rows') return place.subquery([same]);
    return value(deeper, word === 'same' ? same : word);
  });
}

export function column({ random, columns }, type) {
  const fitting = columns.filter((each) => each.type === type);
  return fitting.length > 0 ? random.pick(fitting).name : undefined;
}

/** A division that only its guard keeps from failing. */
function guardedQuotient(place) {
  const divisor = column(place, 'integer') ?? '2';
  return `CASE WHEN ${divisor} <> 0 THEN 12 / ${divisor} END`;
}

export function value(place, type) {
  const { random, depth } = place;
  if (depth <= 0 || random.oneIn(2)) return (!random.oneIn(5) && column(place, type)) || random.pick(LITERALS[type]);
  if (place.subquery && random.oneIn(6)) return `(${place.subquery([type], true)})`;
  if (type === 'integer' && random.oneIn(10)) return guardedQuotient(place);
  return filled(place, random.pick([...FORMS[type], ...OF_ANY_TYPE]), type);
}

export function condition(place) {
  const { random, depth } = place;
  const type = random.pick(TYPES);
  if (depth > 0 && place.subquery && random.oneIn(4)) return filled(place, random.pick(SUBQUERY_TESTS), type);
  return filled(place, random.pick(depth > 0 ? TESTS : TESTS.slice(0, 5)), type);
}

const AGGREGATES = {
  integer: ['COUNT(*)', 'COUNT(#string)', 'COUNT(DISTINCT #integer)', 'SUM(#integer)', 'SUM(DISTINCT #integer)'],
  bigdecimal: ['SUM(#bigdecimal)', 'AVG(#bigdecimal)'],
  double: ['SUM(#double)', 'AVG(#double)', 'VAR_POP(#integer)'],
  boolean: ['SOME(#boolean)'],
};

/** The SUM of integers is a long, which stands wherever an integer does. */
export function aggregate(place, type) {
  const { random } = place;
  const plain = { ...place, subquery: undefined, depth: 2 };
  const call = filled(plain, random.pick([...(AGGREGATES[type] ?? []), 'MIN(#same)', 'MAX(#same)']), type);
  // Teiid takes the MIN, MAX or AVG of a constant for the constant, whatever the rows and the FILTER.
  if (!/\.[a-z]|\*\)/.test(call) && column(place, type)) return aggregate(place, type);
  const takesFilter = /^(?:COUNT|SUM)|^\w+\(t\d+\.\w+\)$/.test(call);
  return takesFilter && random.oneIn(4) ? `${call} FILTER (WHERE ${condition({ ...plain, depth: 1 })})` : call;
}

/** No result depends on the order of tied rows. */
export function windowCall(place, type) {
  const { random } = place;
  const key = () => column(place, random.pick(TYPES)) ?? place.columns[0].name;
  const partition = random.oneIn(2) ? `PARTITION BY ${key()} ` : '';
  const order = `ORDER BY ${key()}${random.pick(['', ' DESC', ' NULLS LAST'])}`;
  if (type === 'integer' && random.oneIn(2))
    return `${random.pick(['RANK', 'DENSE_RANK'])}() OVER (${partition}${order})`;
  // Over a window, Teiid's SOME of no values is 0.
  const call = aggregate(place, type).replace('DISTINCT ', '').replace(/^SOME/, 'MAX');
  return `${call} OVER (${partition}${random.oneIn(3) ? '' : order})`;
}
