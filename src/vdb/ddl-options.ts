// DDL's OPTIONS clause.
import type { Tokens } from '../sql/parse/tokens.js';
import { faultIn, type Findings } from './findings.js';
import type { Property } from './model.js';
import { checkOption } from './properties.js';

/** By their names in capitals. */
export type Options = Record<string, string>;

const EXCEL_NAMESPACE = /^(?:\{http:\/\/www\.teiid\.org\/translator\/excel\/2014\}|teiid_excel:)/i;

export const nameOrString = (tokens: Tokens): string =>
  tokens.peek().kind === 'string' ? tokens.string() : tokens.anyName();

function option(tokens: Tokens): Property {
  const fault = faultIn(tokens.text, tokens.at);
  let written = tokens.anyName();
  while (tokens.sees(':') || tokens.sees('-') || tokens.sees('.')) written += tokens.next().text + tokens.anyName();
  const sign = tokens.take('-') ? '-' : '';
  if (!['string', 'number', 'word'].includes(tokens.peek().kind)) throw tokens.unexpected(`the value of ${written}`);
  return { name: written.replace(EXCEL_NAMESPACE, 'teiid_excel:'), value: sign + tokens.next().text, fault };
}

/** The clause if one comes next, unchecked. */
export const parseOptions = (tokens: Tokens): Property[] =>
  tokens.take('OPTIONS') ? tokens.parenthesized(() => tokens.list(() => option(tokens))) : [];

/** The options of a table, a column, a procedure or a key. */
export function checkedOptions(tokens: Tokens, findings: Findings): Options {
  const options = parseOptions(tokens);
  for (const each of options) findings.attempt(() => checkOption(each));
  return Object.fromEntries(options.map(({ name, value }) => [name.toUpperCase(), value]));
}
