// An answer is `{types, rows}` in a form in which right answers are equal, or `{error}`.
const ROUNDED = ['bigdecimal', 'double', 'float'];

function cell(value, type) {
  if (value === null) return null;
  return ROUNDED.includes(type) ? String(Number(Number(value).toFixed(8))) : String(value);
}

/** Only an ORDER BY at the end of a query fixes the order of its rows. */
export function answerOf(sql, { columns, rows }) {
  const types = columns.map(({ type }) => type);
  const lines = rows.map((row) => JSON.stringify(row.map((value, index) => cell(value, types[index]))));
  return { types, rows: /LIMIT [\d, ]+$/.test(sql) ? lines : lines.sort() };
}

export const ourAnswer = (connector, sql) =>
  connector.query(sql).then(
    (result) => answerOf(sql, result),
    (error) => ({ error: `${error.code}: ${error.message}` }),
  );
