// The benchmark's one query, for each format. Teiid runs the same text.
import { WIDTHS } from '../files.mjs';
import { NAMES } from '../sales.mjs';

const TYPES = ['integer', 'date', 'string', 'integer', 'bigdecimal', 'string'];
const columns = (more = () => '') => NAMES.map((name, at) => `${name} ${TYPES[at]}${more(at)}`).join(', ');

const READERS = {
  txt: `TEXTTABLE(f.file COLUMNS ${columns((at) => ` WIDTH ${WIDTHS[at]}`)})`,
  xml: `XMLTABLE('/sales/sale' PASSING XMLPARSE(DOCUMENT f.file WELLFORMED) COLUMNS ${columns((at) => (at ? '' : " PATH '@id'"))})`,
  xlsx: `EXCELTABLE(f.file COLUMNS ${columns()} HEADER)`,
};

export function fromClause(key, many = key.includes('*')) {
  const reader = READERS[key.split('.').at(-1)] ?? `TEXTTABLE(f.file COLUMNS ${columns()} HEADER)`;
  return `(EXEC getTextFile${many ? 's' : ''}('${key}')) f, ${reader} t`;
}

export const aggregate = (from) =>
  `SELECT region, COUNT(*), SUM(qty * price), MAX(placed) FROM ${from} GROUP BY region ORDER BY region`;

export function duckdbFrom(bucket, key) {
  const types =
    "{id: 'INTEGER', placed: 'DATE', region: 'VARCHAR', qty: 'INTEGER', price: 'DECIMAL(18,2)', note: 'VARCHAR'}";
  return `read_csv('s3://${bucket}/${key}', header = true, auto_detect = false, columns = ${types})`;
}
