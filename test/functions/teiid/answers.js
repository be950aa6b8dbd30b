// An answer is `{type, text}`, with null for the text of a null, or `{error}`.
import { isDeepStrictEqual } from 'node:util';

export const withLiterals = ({ call, args }) => call.replace(/#(\d)/g, (_, index) => args[index]);

/** The question with literal arguments, and with the same values in columns. */
export function queriesOf(question) {
  const columns = question.args.map((argument, index) => `${argument} AS a${index}`);
  const overColumns = `SELECT ${question.call.replace(/#(\d)/g, 'a$1')} FROM (SELECT ${[...columns, '1 AS one']}) t`;
  return [`SELECT ${withLiterals(question)}`, overColumns];
}

/** One text for a value, whether the library or Teiid gave it. */
export function answerOf(type, value) {
  if (value === null) return { type, text: null };
  if (value instanceof Uint8Array) return { type, text: Buffer.from(value).toString('base64') };
  const text = Array.isArray(value) ? JSON.stringify(value) : String(value);
  const digits = type === 'timestamp' ? text.slice(0, 26) : text;
  return {
    type,
    text: /bigdecimal|timestamp/.test(type) && digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits,
  };
}

export async function ourAnswer(connector, sql) {
  try {
    const { columns, rows } = await connector.query(sql);
    return answerOf(columns[0].type, rows[0][0]);
  } catch (error) {
    // Only a refusal counts as an error that Teiid might share.
    return error.status < 500 ? { error: error.message } : { crash: error.message };
  }
}

export function agree(ours, theirs) {
  if (ours.error && theirs.error) return true;
  const tolerance = { double: 1e-14, float: 1e-7 }[theirs.type];
  const [a, b] = [ours, theirs].map(({ text }) => Number(text ?? NaN));
  const near = ours.type === theirs.type && tolerance && (a === b || Math.abs(a - b) <= tolerance * Math.abs(b));
  return Boolean(near) || isDeepStrictEqual(ours, theirs);
}
