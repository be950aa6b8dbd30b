// Most changes keep a statement well formed, so that they get past the parser to the binder and the engine.
import { CORPUS } from './corpus.js';

const TOKEN = /'(?:[^']|'')*'|"[^"]*"|\d+(?:\.\d+)?|\w+|=>|<>|<=|>=|\|\||\S/g;
const KINDS = [/^'/, /^\d/, /^(?:string|integer|long|double|bigdecimal|date|time|timestamp|boolean|json|xml)$/i];

const EDGE_VALUES = [
  ...'NULL TRUE ? 0 -1 0.0 1e308 -1e-320 2147483648 9223372036854775807 -9223372036854775808'.split(' '),
  ...["''", "' '", "'%'", "'\\'", "'('", "'$['", "'😀'", "'\u0000'", "'\ud800'", "'NaN'", "X'FF'", '(1, 2)'],
  ...["DATE '0001-01-01'", "TIMESTAMP '9999-12-31 23:59:59.999999'", "TIME '00:00:00'", '(SELECT 1)', 'COUNT(*)'],
  '9'.repeat(38),
  `0.${'0'.repeat(37)}1`,
];

const tokensOf = (sql) => sql.match(TOKEN) ?? [];
const STATEMENTS = CORPUS.sql.map(({ sql }) => tokensOf(sql));

function kindOf(tokens, at) {
  if (/^[a-z]/i.test(tokens[at]) && tokens[at + 1] === '(') return 'call';
  const kind = KINDS.findIndex((pattern) => pattern.test(tokens[at]));
  if (kind >= 0) return kind;
  return /^[-+*/<>=|]/.test(tokens[at]) ? 'operator' : 'other';
}

const BY_KIND = new Map();
for (const tokens of STATEMENTS) {
  for (const [at, token] of tokens.entries()) {
    const kind = kindOf(tokens, at);
    if (!BY_KIND.has(kind)) BY_KIND.set(kind, []);
    BY_KIND.get(kind).push(token);
  }
}

/** The first call at or after a place, with its arguments. */
function callFrom(tokens, from) {
  const start = tokens.findIndex((_, at) => at >= from && kindOf(tokens, at) === 'call');
  let depth = 0;
  const end = tokens.findIndex((token, at) => at > start && (depth += (token === '(') - (token === ')')) === 0);
  return start < 0 ? ['NULL'] : tokens.slice(start, end + 1);
}

function literalAt(tokens, { pick }) {
  return pick([...tokens.keys()].filter((at) => /^['\d]/.test(tokens[at]))) ?? 0;
}

const WRAPPERS = [
  ['SELECT DISTINCT * FROM (', ') w ORDER BY 1 DESC LIMIT 2'],
  ['WITH w AS (', ') SELECT * FROM w a FULL JOIN w b ON TRUE'],
  ['WITH w AS (', ') SELECT * FROM w UNION SELECT * FROM w'],
  ['SELECT COUNT(*) FROM (', ') w'],
  ['SELECT (', ')'],
  ['SUMMARIZE', ''],
  ['DESCRIBE', ''],
  ['EXPLAIN', ''],
];

const CHANGES = [
  (tokens, at, { pick }) => tokens.with(at, pick(BY_KIND.get(kindOf(tokens, at)) ?? EDGE_VALUES)),
  (tokens, _, random) => tokens.with(literalAt(tokens, random), random.pick(EDGE_VALUES)),
  (tokens, _, random) => tokens.with(literalAt(tokens, random), random.pick(EDGE_VALUES)),
  (tokens, _, random) => {
    const other = random.pick(STATEMENTS);
    return tokens.toSpliced(literalAt(tokens, random), 1, ...callFrom(other, random.below(other.length)));
  },
  (tokens, _, random) => {
    const at = literalAt(tokens, random);
    const place = 1 + random.below(tokens[at].length - 1);
    return tokens.with(
      at,
      tokens[at].slice(0, place) + random.pick([...'0.*[]{}()/\\$@-E:^']) + tokens[at].slice(place),
    );
  },
  (tokens, _, { pick }) => pick(WRAPPERS).toSpliced(1, 0, ...tokens),
  (tokens, at, { below }) => tokens.toSpliced(at, 1 + below(3)),
  (tokens, at, { below, pick }) => {
    const other = pick([tokens, pick(STATEMENTS)]);
    const from = below(other.length);
    return tokens.toSpliced(at, 0, ...other.slice(from, from + 1 + below(6)));
  },
];

export function mutateSql(sql, random) {
  let tokens = tokensOf(sql);
  do tokens = random.pick(CHANGES)(tokens, random.below(tokens.length), random);
  while (tokens.length > 0 && random.oneIn(3));
  return tokens.join(' ').replaceAll(' . ', '.');
}
