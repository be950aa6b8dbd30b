// A session's prepared statements and portals, within bounds.
import { quoted, S3RowsError } from '../../../core/errors.js';
import { PgError, type Source } from '../errors.js';
import { valueOf } from '../scanner.js';
import type { Description } from '../statement.js';
import type { Field } from '../types.js';
import type { Parameter } from '../values/parameters.js';
import type { Formats } from '../wire/backend.js';
import type { Command } from './commands.js';
import { executeValues } from './prepare-command.js';
import type { Result } from './result.js';
import { Words } from './words.js';

/** An open portal holds a scratch file, or a process. */
const MOST_PORTALS = 100;

/** What a statement is reckoned to hold beside its text. */
const STATEMENT_BYTES = 1024;

export interface Statement {
  readonly command: Command;
  readonly source: Source;
  /** A type for each parameter; 0 until it is known. */
  oids: readonly number[];
  /** How many of them the text uses. */
  readonly parameterCount: number;
  /** The values that EXECUTE gives it. */
  readonly values?: readonly Parameter[];
  description?: Description;
  /** The columns that the client was last told of, and may go on to assume. */
  toldFields?: readonly Field[];
}

export interface Portal {
  readonly statement: Statement;
  readonly parameters: readonly Parameter[];
  readonly formats: Formats;
  /** A cursor that outlives its transaction. */
  readonly isHeld?: boolean;
  /** A cursor whose rows a simple FETCH gives in the binary format. */
  readonly isBinary?: boolean;
  result?: Result;
  /** It has run, and must not run again. */
  isSpent?: boolean;
}

const statementBytes = ({ source, oids }: Statement): number => STATEMENT_BYTES + source.text.length + oids.length * 8;

const portalBytes = ({ statement, parameters }: Portal): number =>
  parameters.reduce((sum, { bytes }) => sum + 64 + (bytes?.length ?? 0), statementBytes(statement));

export class Prepared {
  readonly #statements = new Map<string, Statement>();
  readonly #portals = new Map<string, Portal>();
  #bytes = 0;

  /** `mostBytes` bounds those that have names. */
  constructor(private readonly mostBytes: number) {}

  statement(name: string): Statement {
    const statement = this.#statements.get(name);
    if (!statement) throw new PgError('26000', 'not_found', `There is no prepared statement ${quoted(name)}.`);
    return statement;
  }

  /** What `EXECUTE name (values)` stands for. With any other name, EXECUTE calls a procedure. */
  executed(sql: string): Statement | undefined {
    const words = new Words(sql);
    const name = words.take('execute') && words.peek();
    const statement = name ? this.#statements.get(valueOf(words.next('a name'))) : undefined;
    if (!statement) return undefined;
    const values = executeValues(words, statement.oids);
    return { command: statement.command, source: statement.source, oids: [], parameterCount: 0, values };
  }

  portal(name: string): Portal {
    const portal = this.#portals.get(name);
    if (!portal) throw new PgError('34000', 'not_found', `There is no cursor or portal ${quoted(name)}.`);
    return portal;
  }

  addStatement(name: string, statement: Statement): void {
    if (name !== '' && this.#statements.has(name))
      throw new PgError('42P05', 'invalid_argument', `There is already a prepared statement ${quoted(name)}.`);
    this.#claim(name, statementBytes(statement));
    this.#statements.set(name, statement);
  }

  async addPortal(name: string, portal: Portal): Promise<void> {
    if (name === '') await this.closePortal(name);
    if (this.#portals.has(name))
      throw new PgError('42P03', 'invalid_argument', `There is already a cursor or portal ${quoted(name)}.`);
    if (name !== '' && this.#portals.size > MOST_PORTALS)
      throw new S3RowsError('limit_exceeded', `A session may have ${MOST_PORTALS} open cursors. Close some.`);
    this.#claim(name, portalBytes(portal));
    this.#portals.set(name, portal);
  }

  closeStatement(name: string): void {
    const statement = this.#statements.get(name);
    if (statement) this.#claim(name, -statementBytes(statement));
    this.#statements.delete(name);
  }

  closeNamedStatements(): void {
    for (const name of this.#statements.keys()) if (name !== '') this.closeStatement(name);
  }

  async closePortal(name: string): Promise<void> {
    const portal = this.#portals.get(name);
    if (!portal) return;
    this.#portals.delete(name);
    this.#claim(name, -portalBytes(portal));
    await portal.result?.close();
  }

  async closePortals(isDue: (portal: Portal) => boolean = () => true): Promise<void> {
    for (const [name, portal] of this.#portals) if (isDue(portal)) await this.closePortal(name);
  }

  #claim(name: string, bytes: number): void {
    if (name === '') return;
    const size = bytes + Math.sign(bytes) * name.length;
    if (this.#bytes + size > this.mostBytes) {
      const message = `The session's prepared statements and cursors pass the limit bodyBytes (${this.mostBytes}). Close some.`;
      throw new S3RowsError('limit_exceeded', message, { limit: 'bodyBytes' });
    }
    this.#bytes += size;
  }
}
