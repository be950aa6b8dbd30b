import type { Warning } from '../../../core/errors.js';
import type { Batch } from '../../../core/types.js';
import { changedColumns, noticeOf, PgError } from '../errors.js';
import { statementsOf } from '../scanner.js';
import type { RowsWanted } from '../statement.js';
import { typeCalled, typeWithOid, type Field } from '../types.js';
import { parseCell } from '../values/parameters.js';
import * as backend from '../wire/backend.js';
import type { Connection } from '../wire/connection.js';
import { copyWriter } from '../wire/copy-out.js';
import { cellsOf, encodedRows } from '../wire/data-rows.js';
import type { Assignments, Command, Inner } from './commands.js';
import type { Portal, Prepared } from './prepared.js';
import type { Result } from './result.js';
import type { Runner } from './runner.js';
import { titleOf, type Settings } from './settings.js';

type CommandOf<Kind> = Command & { readonly kind: Kind };

const NOT_UNDONE: Warning = {
  code: 'not_rolled_back',
  detail: 's3rows has no transactions: what was written to the store stays there.',
};

const textFields = (...names: string[]): Field[] => names.map((name) => ({ name, oid: typeCalled('text').oid }));

export const shownFields = ({ name }: { readonly name?: string }): Field[] =>
  name === undefined ? textFields('name', 'setting', 'description') : textFields(titleOf(name));

const sameFields = (a: readonly Field[], b: readonly Field[]): boolean =>
  a.length === b.length && a.every(({ name, oid }, index) => oid === b[index]?.oid && name === b[index].name);

/** A cursor's rows are made as text before it is known in which format they will be fetched. */
function recoded(rows: Buffer, fields: readonly Field[], formats: backend.Formats): Buffer {
  if (!formats.includes(true)) return rows;
  const values = cellsOf(rows).map((cells) =>
    fields.map(({ oid }, index) => {
      const cell = cells[index];
      const value = cell ? parseCell(cell, typeWithOid(oid), false) : null;
      if (value === undefined) throw new TypeError('A cell of our own cannot be read.');
      return value;
    }),
  );
  return encodedRows(values, fields, formats);
}

/** Does what a portal's command says, and sends its rows and its tag. */
export class Performer {
  /** Whether this transaction has changed the store. */
  #hasWritten = false;

  constructor(
    private readonly connection: Connection,
    private readonly runner: Runner,
    private readonly settings: Settings,
    private readonly prepared: Prepared,
  ) {}

  /** A query's rows. It runs the first time that they are asked for. */
  async resultOf(portal: Portal, query: Inner, how: Partial<RowsWanted> = {}): Promise<Result> {
    if (portal.result) return portal.result;
    if (portal.isSpent) throw new PgError('55000', 'invalid_argument', 'The portal has failed, and cannot run again.');
    portal.isSpent = true;
    const { result, head } = await this.runner.start(query, {
      parameters: portal.parameters,
      formats: portal.formats,
      ...how,
    });
    portal.result = result;
    this.#hasWritten ||= head.writes && this.settings.isInTransaction;
    for (const { name, value, isLocal } of head.assignments ?? []) this.#assign([[name, value]], isLocal);
    return result;
  }

  /** The rows of a cursor or a named portal. */
  async cursorOf(name: string): Promise<Result> {
    const portal = this.prepared.portal(name);
    const { command } = portal.statement;
    if (command.kind !== 'query' || portal.formats.includes(true))
      throw new PgError('55000', 'invalid_argument', 'FETCH takes a cursor, or the portal of a query in text.');
    return this.resultOf(portal, command.query);
  }

  async execute(portal: Portal, mostRows = Infinity): Promise<void> {
    const { command } = portal.statement;
    if (command.kind === 'empty') return this.connection.send(backend.EMPTY_QUERY);
    const tag = command.kind === 'query' ? await this.#query(portal, command, mostRows) : await this.#tagOf(portal);
    this.connection.send(tag === undefined ? backend.PORTAL_SUSPENDED : backend.commandComplete(tag));
  }

  warn(warnings: readonly (Warning | undefined)[]): void {
    if (/^error$/i.test(this.settings.get('client_min_messages'))) return;
    for (const warning of warnings) if (warning) this.connection.send(backend.report(noticeOf(warning)));
  }

  async #send(result: Result, most: number, convert = (rows: Buffer): Buffer => rows): Promise<number> {
    this.runner.current = result.execution;
    const count = await result.read(most, (rows) => {
      this.connection.send(convert(rows));
      return this.connection.flushIfFull(result.execution.signal);
    });
    this.warn(result.newWarnings());
    return count;
  }

  /** No tag while rows remain. */
  async #query(portal: Portal, { query }: CommandOf<'query'>, mostRows: number): Promise<string | undefined> {
    const isFirst = !portal.result;
    const { statement } = portal;
    const result = await this.resultOf(portal, query, { toldFields: statement.toldFields });
    if (isFirst && statement.toldFields && !sameFields(statement.toldFields, result.fields)) {
      result.execution.cancel(changedColumns());
      statement.description = undefined;
      throw changedColumns();
    }
    const count = await this.#send(result, mostRows);
    if (result.isOpen) return undefined;
    return result.fields.length === 0 ? 'CALL' : `SELECT ${count}`;
  }

  async #tagOf(portal: Portal): Promise<string> {
    const { command } = portal.statement;
    const { settings, prepared } = this;
    switch (command.kind) {
      case 'copyOut':
        return `COPY ${await this.#copyOut(portal, command)}`;
      case 'declare':
        await this.#declare(portal, command);
        return 'DECLARE CURSOR';
      case 'prepare': {
        const { name, oids, inner: query } = command;
        const [{ parameterCount = 0 } = {}] = statementsOf(query.sql);
        prepared.addStatement(name, {
          command: { kind: 'query', query },
          source: portal.statement.source,
          oids,
          parameterCount,
        });
        return 'PREPARE';
      }
      case 'fetch': {
        const result = await this.cursorOf(command.name);
        const convert = (rows: Buffer): Buffer => recoded(rows, result.fields, portal.formats);
        return `FETCH ${await this.#send(result, command.count, convert)}`;
      }
      case 'move':
        return `MOVE ${await this.#send(await this.cursorOf(command.name), command.count, () => Buffer.alloc(0))}`;
      case 'close': {
        const cursor = command.name === undefined ? undefined : prepared.portal(command.name);
        await prepared.closePortals((each) => each === (cursor ?? each));
        return 'CLOSE CURSOR';
      }
      case 'deallocate':
        if (command.name === undefined) prepared.closeNamedStatements();
        else prepared.closeStatement(command.name);
        return command.name === undefined ? 'DEALLOCATE ALL' : 'DEALLOCATE';
      case 'show':
        this.connection.send(encodedRows(this.#shown(command.name), shownFields(command), portal.formats));
        return 'SHOW';
      case 'set':
        this.#assign(command.values, command.isLocal);
        return 'SET';
      case 'reset':
        if (command.name === undefined) settings.reset();
        else settings.set(command.name, undefined, 'session');
        return 'RESET';
      case 'discard':
        settings.reset();
        prepared.closeNamedStatements();
        await prepared.closePortals();
        return 'DISCARD ALL';
      case 'begin':
        settings.begin();
        this.#assign(command.values, true);
        return 'BEGIN';
      case 'commit':
      case 'rollback':
      case 'rollbackTo':
        return this.#endTransaction(command.kind);
      case 'accepted':
        return command.tag;
      case 'query':
      case 'empty':
        throw new TypeError('These have no fixed tag.');
    }
  }

  #shown(name: string | undefined): Batch {
    return name === undefined ? this.settings.all().map((row) => [...row, '']) : [[this.settings.get(name)]];
  }

  #assign(values: Assignments, isLocal: boolean): void {
    this.warn(values.map(([name, value]) => this.settings.set(name, value, isLocal ? 'local' : 'session')));
  }

  async #endTransaction(how: 'commit' | 'rollback' | 'rollbackTo'): Promise<string> {
    if (how !== 'commit' && this.#hasWritten) this.warn([NOT_UNDONE]);
    if (how === 'rollbackTo') return 'ROLLBACK';
    this.#hasWritten = false;
    this.settings.end(how);
    await this.prepared.closePortals(({ isHeld }) => !isHeld);
    return how.toUpperCase();
  }

  async #declare({ statement, parameters }: Portal, command: CommandOf<'declare'>): Promise<void> {
    const { name, query, isHeld, isBinary } = command;
    if (!isHeld && !this.settings.isInTransaction)
      throw new PgError('25P01', 'invalid_query', 'A cursor needs a transaction, or WITH HOLD.');
    const inner = { ...statement, command: { kind: 'query', query } as const };
    const cursor: Portal = { statement: inner, parameters, formats: [], isHeld, isBinary };
    await this.prepared.addPortal(name, cursor);
    try {
      await this.resultOf(cursor, query);
    } catch (error) {
      await this.prepared.closePortal(name);
      throw error;
    }
  }

  async #copyOut(portal: Portal, { query, format }: CommandOf<'copyOut'>): Promise<number> {
    const isBinary = format.format === 'binary';
    const result = await this.resultOf(portal, query, { formats: [isBinary] });
    const writer = copyWriter(format, result.fields);
    this.connection.send(backend.copyOutResponse(result.fields.length, isBinary), ...writer.head);
    const count = await this.#send(result, Infinity, writer.rows);
    this.connection.send(...writer.tail(), backend.COPY_DONE);
    return count;
  }
}
