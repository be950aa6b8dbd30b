import { quoted } from '../../core/errors.js';
import { isTextual, type DataType, type Value } from '../../core/types.js';
import { valueText } from '../../core/value-text.js';
import type { FunctionDefinition, Operand, ShortcutTemplate } from '../definition.js';
import { fail } from '../signature.js';
import { fitsInDuckDB } from '../strings/lengths.js';

/** The types that both engines write as CAST does. */
const PLAIN_TYPES: readonly DataType[] = [
  'string',
  'char',
  'clob',
  'boolean',
  'byte',
  'short',
  'integer',
  'long',
  'date',
  'time',
];

function textLine(values: readonly Value[], types: readonly DataType[]): string {
  const [delimiter, quote] = values as [string, string];
  const fields = values.slice(2).map((value, index) => {
    if (value === null) return '';
    const text = valueText(value, types[index + 2]!);
    if (quote) return quote + text.split(quote).join(quote + quote) + quote;
    if (!text.includes(delimiter) && !/[\r\n]/.test(text)) return text;
    return fail(`TEXTAGG cannot write ${quoted(text)} with NO QUOTE: it holds the delimiter or a line break.`);
  });
  return `${fields.join(delimiter)}\n`;
}

function textLineSql([, quote, ...fields]: readonly Operand[]): string | undefined {
  if (!quote!.constant || !fields.every(({ type }) => PLAIN_TYPES.includes(type))) return undefined;
  const field = (index: number): string =>
    `coalesce({1} || replace(CAST({${index + 2}} AS STRING), {1}, {1} || {1}) || {1}, '')`;
  return `concat_ws({0}, ${fields.map((_, index) => field(index)).join(', ')}) || chr(10)`;
}

const shortLineSql: ShortcutTemplate = (operands, limits) => {
  const line = textLineSql(operands);
  const texts = operands.flatMap(({ type }, index) => (isTextual(type) ? [`coalesce({${index}}, '')`] : []));
  return line && `CASE WHEN ${fitsInDuckDB(texts, limits)} THEN ${line} END`;
};

export const TEXT_LINE: FunctionDefinition = {
  name: 'TEXTLINE',
  syntax: 'TEXTLINE(delimiter, quote, value, ...)',
  doc: 'One line of TEXTAGG. An empty quote stands for NO QUOTE.',
  example: {
    sql: "(SELECT TO_CHARS(TEXTAGG(n, 1.5 AS x), 'UTF-8') FROM (SELECT 'a\"b' AS n) t)",
    result: '"a""b","1.5"\n',
  },
  hidden: true,
  signatures: [
    {
      parameters: ['string', 'string', 'any'],
      variadic: true,
      returns: 'string',
      acceptsNull: true,
      spark: textLineSql,
      shortcuts: { duckdb: shortLineSql },
      evaluate: (values, _, types) => textLine(values, types),
    },
  ],
};
