// What Tab completes at the prompt: keys inside a literal, and otherwise columns, tables, functions and keywords.
import type { Cursor } from '../core/cursor.js';
import type { Value } from '../core/types.js';
import { parseXmlDocument } from '../core/xml-document.js';
import { sqlName } from '../sql/parse/tokens.js';
import { keyBeingTyped } from '../sql/typed-text.js';
import type { Session } from './session.js';

const KEYWORDS =
  `SELECT DISTINCT FROM WHERE GROUP ORDER HAVING LIMIT JOIN UNION BETWEEN DESCRIBE SUMMARIZE EXPLAIN COPY READ
  EXEC TEXTTABLE XMLTABLE JSONTABLE EXCELTABLE COLUMNS HEADER QUALIFY`.split(/\s+/);

/** Tab must not hold the prompt for a slow store. */
const PATIENCE_MILLISECONDS = 3000;
const SAMPLE_ROWS = 100;

async function firstColumn(opening: Promise<Cursor>): Promise<string[]> {
  const cursor = await opening;
  try {
    const values: Value[] = [];
    for await (const batch of cursor.batches()) values.push(...batch.map(([value = null]) => value));
    return values.map(String);
  } finally {
    await cursor.close();
  }
}

export class Completion {
  /** The columns of the last result. */
  recentColumns: readonly string[] = [];
  readonly #columnsOfPaths = new Map<string, readonly string[]>();

  constructor(private readonly session: Session) {}

  /** The candidates for the end of `before`, and the text that they replace. `statement` is all that has been typed. */
  async complete(before: string, statement: string): Promise<[string[], string]> {
    const key = keyBeingTyped(before);
    if (key !== undefined) return [await this.#keys(key).catch(() => []), key];
    const typed = /"[^"]*$|\w*$/.exec(before)?.[0] ?? '';
    const starting = (names: readonly string[]): string[] =>
      names.filter((name) => name.toUpperCase().startsWith(typed.toUpperCase()));
    const columns = starting([...(await this.#columns(statement)), ...this.recentColumns].map(sqlName));
    const found = columns.length > 0 || typed === '' ? columns : starting(await this.#names());
    // Readline keeps what was typed, so the rest follows it whatever its letter case.
    const isLower = columns.length === 0 && typed === typed.toLowerCase();
    const spelled = found.map((name) => typed + (isLower ? name.toLowerCase() : name).slice(typed.length));
    return [[...new Set(spelled)], typed];
  }

  get #call(): Session['call'] {
    const { caller, signal } = this.session.call;
    return { caller, signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MILLISECONDS)]) };
  }

  async #keys(typed: string): Promise<string[]> {
    const [, start = '', bucket, prefix] = /^(s3a?:\/\/([^/]+)\/)?(.*)$/s.exec(typed) ?? [];
    const [listing = ''] = await firstColumn(
      this.session.backend.call('list', { bucket, prefix, delimiter: '/' }, this.#call),
    );
    const entries = parseXmlDocument(listing, (reason) => new Error(reason)).children.flatMap(
      ({ children }) => children,
    );
    const keys = entries.filter(({ name }) => name === 'Key' || name === 'Prefix').map(({ text }) => text);
    // A control character would drive the terminal.
    return keys.filter((key) => !/\p{Cc}/u.test(key)).map((key) => start + key.replaceAll("'", "''"));
  }

  /** Those of the paths that the statement names, from their first rows. */
  async #columns(statement: string): Promise<string[]> {
    const paths = [...statement.matchAll(/\b(?:FROM|JOIN)\s+(?:READ\s*\(\s*)?'((?:[^']|'')+)'/gi)];
    const columns: string[] = [];
    for (const [, path = ''] of paths.filter(([, each]) => each !== '-')) {
      const sql = `DESCRIBE SELECT * FROM READ('${path}', sample=>${SAMPLE_ROWS})`;
      const names = this.#columnsOfPaths.get(path) ?? (await this.#ask(sql));
      if (names.length > 0) this.#columnsOfPaths.set(path, names);
      columns.push(...names);
    }
    return columns.filter((name) => !/\p{Cc}/u.test(name));
  }

  async #names(): Promise<string[]> {
    const { backend } = this.session;
    const functions = (await backend.functions()).filter(({ hidden }) => !hidden);
    const callable = [...functions, ...backend.procedures].map(({ name }) => name);
    return [...KEYWORDS, ...(await this.#ask('SHOW TABLES')), ...callable];
  }

  #ask(sql: string): Promise<string[]> {
    return firstColumn(this.session.backend.open(sql, [], this.#call)).catch(() => []);
  }
}
