// Seeded random calls of every function, operator and cast. A question is a `call` with `#0`, `#1` for its `args`.
import fc from 'fast-check';
import { ARGUMENTS, DATE_TEXTS, MEANINGFUL } from './arguments.js';

const NUMBERS = ['integer', 'long', 'float', 'double', 'biginteger', 'bigdecimal'];
const SCALARS = [...NUMBERS, 'string', 'char', 'boolean', 'byte', 'short', 'date', 'time', 'timestamp'];
const UNITS = ['FRAC_SECOND', 'SECOND', 'MINUTE', 'HOUR', 'DAY', 'WEEK', 'MONTH', 'QUARTER', 'YEAR'];

/** The arguments, by position, that need more meaning than their type gives. */
const MEANINGS = [
  [/^FORMAT(DATE|TIME)/, { 1: 'datePattern' }],
  [/^FORMAT/, { 1: 'numberPattern' }],
  [/^PARSE/, { 0: 'numberText', 1: 'numberPattern' }],
  [/^(LPAD|RPAD|REPEAT|ROUND)$/, { 1: 'count' }],
  [/^SPACE$/, { 0: 'count' }],
  [/^MODIFYTIMEZONE$/, { 1: 'zone', 2: 'zone' }],
  [/^TO_(BYTES|CHARS)$/, { 1: 'encoding' }],
  [/^REGEXP_REPLACE$/, { 1: 'regex', 2: 'replacement', 3: 'flags' }],
  [/^DECODE/, { 1: 'pairs', 2: 'delimiter' }],
  [/^TOKENIZE$/, { 1: 'delimiter' }],
  [/^UNIX_TIMESTAMP$/, { 0: 'castText' }],
];

/** The calls whose syntax or arguments a signature does not tell: the call, then the kind of each argument. */
const FORMS = [
  ...['LEADING', 'TRAILING', 'BOTH'].map((side) => [`TRIM(${side} 'a' FROM #0)`, 'string']),
  ['TRIM(#0)', 'string'],
  ...UNITS.flatMap((unit) => [
    ...['date', 'time', 'timestamp'].map((type) => [`TIMESTAMPADD(SQL_TSI_${unit}, #0, #1)`, 'count', type]),
    [`TIMESTAMPDIFF(SQL_TSI_${unit}, #0, #1)`, 'timestamp', 'timestamp'],
  ]),
  ['POWER(#0, #1)', 'bigdecimal', 'count'],
  ['POWER(#0, #1)', 'biginteger', 'count'],
  ['POWER(#0, #1)', 'double', 'double'],
  ['RAND(coalesce(#0, 1))', 'integer'],
  ['ARRAY_GET((#0, #1), #2)', 'integer', 'integer', 'count'],
  ['ARRAY_LENGTH((#0, #1))', 'string', 'string'],
  ['AES_DECRYPT(AES_ENCRYPT(#0, #1), #1)', 'varbinary', 'varbinary'],
  ['XPATHVALUE(#0, #1)', 'document', 'xpath'],
  ['XMLPARSE(DOCUMENT #0)', 'document'],
  ['XMLCONCAT(#0, #1)', 'xml', 'xml'],
  ['XMLPI(NAME p, #0)', 'string'],
  ["XMLQUERY('/a/b' PASSING #0)", 'xml'],
  ['XMLSERIALIZE(#0 AS string)', 'xml'],
  ['JSONPARSE(#0, false)', 'json'],
  ["JSONTOXML('r', #0)", 'json'],
  ...['JSONPATHVALUE', 'JSONQUERY'].map((name) => [`${name}(#0, #1, #2)`, 'json', 'jsonPath', 'boolean']),
  ...SCALARS.flatMap((type) => [
    ['XMLELEMENT(NAME e, XMLATTRIBUTES(#0 AS a), XMLFOREST(#1 AS f))', type, type],
    ['JSONARRAY(#0, JSONOBJECT(#1 AS k))', type, type],
    [`CAST(#0 AS ${type})`, 'castText'],
    ["#0 || ''", type],
  ]),
  ['#0 LIKE #1', 'string', 'like'],
];

/** Forms for every pair of types, and so many that each is asked less often. */
const PAIRS = [
  ...SCALARS.flatMap((from) => SCALARS.map((to) => [`CAST(#0 AS ${to})`, from])),
  ...[
    '#0 + #1',
    '#0 - #1',
    '#0 * #1',
    '#0 / #1',
    '#0 < #1',
    'MOD(#0, #1)',
    'COALESCE(#0, #1)',
    'NULLIF(#0, #1)',
  ].flatMap((call) => NUMBERS.flatMap((left) => NUMBERS.map((right) => [call, left, right]))),
];

function formsOf({ name, signatures, varies, hidden }) {
  if (varies || hidden || /^PARSE(DATE|TIME)/.test(name) || FORMS.some(([call]) => call.includes(`${name}(`)))
    return [];
  const [, meanings = {}] = MEANINGS.find(([pattern]) => pattern.test(name)) ?? [];
  return signatures.flatMap(({ parameters, variadic }) => {
    const kinds = parameters.slice(0, variadic ? -1 : undefined).map((type, index) => meanings[index] ?? type);
    const call = `${name}(${kinds.map((_, index) => `#${index}`).join(', ')})`;
    return kinds.every((kind) => kind in ARGUMENTS || kind in MEANINGFUL) ? [[call, ...kinds]] : [];
  });
}

function argumentOf(kind) {
  const type = kind in ARGUMENTS ? kind : kind === 'count' ? 'integer' : 'string';
  const values = fc.constantFrom(...(ARGUMENTS[kind] ?? MEANINGFUL[kind]));
  return fc.option(values, { nil: `CAST(NULL AS ${type})`, freq: 14 });
}

/** About `count` questions for each form. */
export function questionsFor(functions, seed, count) {
  const sample =
    (numRuns) =>
    ([call, ...kinds], index) =>
      fc
        .sample(fc.tuple(...kinds.map(argumentOf)), { seed: seed * 10_000 + index, numRuns, unbiased: true })
        .map((args) => ({ call, args }));
  const questions = [
    ...[...functions.flatMap(formsOf), ...FORMS].flatMap(sample(count)),
    ...PAIRS.flatMap(sample(Math.ceil(count / 5))),
    ...DATE_TEXTS.map((args, index) => ({
      call: `PARSE${['TIMESTAMP', 'TIMESTAMP', 'DATE', 'TIME'][(index + seed) % 4]}(#0, #1)`,
      args,
    })),
  ];
  return [...new Map(questions.map((question) => [JSON.stringify(question), question])).values()];
}
