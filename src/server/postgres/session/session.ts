import type { Caller } from '../../../core/caller.js';
import { S3RowsError } from '../../../core/errors.js';
import { limitError } from '../../../core/limits.js';
import { waitForTurn } from '../../../core/turns.js';
import { mayWriteSql } from '../../writes.js';
import { brokenMessage, isBroken, PgError, reportOf, type Source } from '../errors.js';
import { statementsOf, type Piece } from '../scanner.js';
import type { Field } from '../types.js';
import { parameterType, isStated } from '../values/parameters.js';
import * as backend from '../wire/backend.js';
import type { Connection } from '../wire/connection.js';
import { requestOf, type Bind, type Parse, type Request } from '../wire/frontend.js';
import { commandOf } from './commands.js';
import type { Front } from './execution.js';
import { Performer, shownFields } from './performer.js';
import { Prepared, type Portal, type Statement } from './prepared.js';
import { Runner } from './runner.js';
import { Settings, startupSettings } from './settings.js';

/** The protocol counts them in 16 bits. */
const MOST_PARAMETERS = 65_535;

const NOTHING: Piece = { sql: '', start: 0, parameterCount: 0 };

export interface Login {
  readonly caller: Caller;
  readonly parameters: ReadonlyMap<string, string>;
  readonly processId: number;
  readonly secret: number;
}

/** One client after its login: the simple and the extended query protocol. */
export class Session {
  readonly #settings: Settings;
  readonly #prepared: Prepared;
  readonly #runner: Runner;
  readonly #performer: Performer;
  /** The text that an error's position counts in. */
  #source: Source | undefined;
  /** After an error in the extended protocol, all is passed over until Sync. */
  #isSkipping = false;

  constructor(
    private readonly connection: Connection,
    private readonly front: Front,
    readonly login: Login,
  ) {
    const { caller, parameters, processId } = login;
    const database = parameters.get('database') || parameters.get('user') || 's3rows';
    this.#settings = new Settings(caller.name);
    this.#prepared = new Prepared(front.limits.bodyBytes);
    this.#runner = new Runner(front, caller, { database, processId }, this.#settings, connection.signal);
    this.#performer = new Performer(connection, this.#runner, this.#settings, this.#prepared);
    for (const [name, value] of startupSettings(parameters)) this.#settings.set(name, value, 'start');
  }

  cancel(): void {
    this.#runner.current?.cancel(
      new S3RowsError('cancelled', 'The statement was cancelled at the request of its client.'),
    );
  }

  /** Ends when the client says so. It throws what has to close the connection. */
  async serve(): Promise<void> {
    const { connection, login } = this;
    const { limits } = this.front;
    const tooLong = (): Error => limitError(limits, 'bodyBytes', 'The message');
    connection.send(backend.authentication('ok'), backend.backendKey(login.processId, login.secret));
    try {
      await this.#ready();
      for (;;) {
        const { type, body } = await connection.message(limits.bodyBytes, tooLong);
        if (type === 'X') return;
        await waitForTurn();
        await this.#answer(type, body);
        await connection.flushIfFull();
      }
    } finally {
      await this.#prepared.closePortals();
    }
  }

  async #answer(type: string, body: Buffer): Promise<void> {
    const endsCycle = type === 'S' || (!this.#isSkipping && (type === 'Q' || type === 'F'));
    this.#source = undefined;
    try {
      const request = requestOf(type, body);
      if (!this.#isSkipping) await this.#handle(request);
    } catch (error) {
      if (!(error instanceof S3RowsError) || isBroken(error) || this.connection.signal.aborted) throw error;
      if (!this.#isSkipping) this.connection.send(backend.report(reportOf(error, 'ERROR', this.#source)));
      this.#isSkipping = true;
      if (!endsCycle) await this.connection.flush();
    }
    if (endsCycle) await this.#ready();
  }

  async #ready(): Promise<void> {
    const { isInTransaction } = this.#settings;
    this.#isSkipping = false;
    this.#runner.current = undefined;
    if (!isInTransaction) await this.#prepared.closePortals(({ isHeld }) => !isHeld);
    for (const [name, value] of this.#settings.news()) this.connection.send(backend.parameterStatus(name, value));
    this.connection.send(backend.readyForQuery(isInTransaction));
    await this.connection.flush();
  }

  async #handle(request: Request): Promise<void> {
    switch (request.kind) {
      case 'query':
        return this.#query(request.text);
      case 'parse':
        return this.#parse(request);
      case 'bind':
        return this.#bind(request);
      case 'describe':
        if (request.of === 'statement') return this.#describeStatement(this.#prepared.statement(request.name));
        return this.#describePortal(this.#portal(request.name));
      case 'execute':
        return this.#performer.execute(
          this.#portal(request.portal),
          request.mostRows > 0 ? request.mostRows : Infinity,
        );
      case 'close':
        if (request.of === 'statement') this.#prepared.closeStatement(request.name);
        else await this.#prepared.closePortal(request.name);
        return this.connection.send(backend.CLOSE_COMPLETE);
      case 'flush':
        return this.connection.flush();
      case 'functionCall':
        throw new S3RowsError('unsupported', 'There are no fast-path calls or large objects.');
      case 'sync':
      case 'terminate':
      case 'copyIn':
        return;
    }
  }

  #portal(name: string): Portal {
    const portal = this.#prepared.portal(name);
    this.#source = portal.statement.source;
    return portal;
  }

  #piecesOf(text: string): Generator<Piece> {
    const { limits } = this.front;
    if (text.length > limits.sqlLength) throw limitError(limits, 'sqlLength', 'The statement');
    return statementsOf(text);
  }

  #statementOf(text: string, { sql, start, parameterCount }: Piece, stated: readonly number[] = []): Statement {
    const source = (this.#source = { text, start });
    if (parameterCount > MOST_PARAMETERS)
      throw new S3RowsError('limit_exceeded', `A statement may have ${MOST_PARAMETERS} parameters.`);
    const executed = this.#prepared.executed(sql);
    this.#source = executed?.source ?? source;
    if (executed) return executed;
    const command = commandOf(sql);
    const count = command.kind === 'prepare' ? 0 : parameterCount;
    const oids = Array.from({ length: Math.max(count, stated.length) }, (_, index) => stated[index] ?? 0);
    return { command, source, oids, parameterCount: count };
  }

  async #query(text: string): Promise<void> {
    let isEmpty = true;
    for (const piece of this.#piecesOf(text)) {
      isEmpty = false;
      const statement = this.#statementOf(text, piece);
      const { command } = statement;
      const isBinary = command.kind === 'fetch' && this.#prepared.portal(command.name).isBinary === true;
      const portal: Portal = { statement, parameters: statement.values ?? [], formats: [isBinary] };
      await this.#prepared.addPortal('', portal);
      const fields = await this.#fieldsOf(statement, portal);
      if (fields.length > 0) this.connection.send(backend.rowDescription(fields, portal.formats));
      await this.#performer.execute(portal);
      await this.connection.flushIfFull();
      await waitForTurn();
    }
    if (isEmpty) this.connection.send(backend.EMPTY_QUERY);
  }

  #parse({ name, text, oids }: Parse): void {
    if (name === '') this.#prepared.closeStatement(name);
    const [piece = NOTHING, second] = this.#piecesOf(text);
    if (second) throw new PgError('42601', 'syntax_error', 'A prepared statement is one statement.');
    this.#prepared.addStatement(name, this.#statementOf(text, piece, oids));
    this.connection.send(backend.PARSE_COMPLETE);
  }

  async #bind({ portal, statement: name, values, valueFormats, formats }: Bind): Promise<void> {
    const statement = this.#prepared.statement(name);
    const { oids, parameterCount } = statement;
    if (valueFormats.length > 1 && valueFormats.length !== values.length)
      throw brokenMessage('The parameters and their formats differ in number.');
    if (values.length !== oids.length) {
      const message = `The statement has ${oids.length} parameters, but ${values.length} values were given.`;
      throw new S3RowsError('invalid_argument', message);
    }
    const parameters = values.slice(0, parameterCount).map((bytes, index) => ({
      oid: oids[index] ?? 0,
      isBinary: backend.isBinaryAt(valueFormats, index),
      bytes,
    }));
    await this.#prepared.addPortal(portal, { statement, parameters: statement.values ?? parameters, formats });
    this.connection.send(backend.BIND_COMPLETE);
  }

  /** With a portal, a query is run for its columns. */
  async #fieldsOf(statement: Statement, running?: Portal): Promise<readonly Field[]> {
    const { command } = statement;
    if (command.kind === 'show') return shownFields(command);
    if (command.kind === 'fetch') return (await this.#performer.cursorOf(command.name)).fields;
    if (command.kind !== 'query') return [];
    if (running) return (await this.#performer.resultOf(running, command.query)).fields;
    statement.description ??= await this.#runner.describe(command.query, statement.oids, statement.values);
    return statement.description.fields;
  }

  async #describeStatement(statement: Statement): Promise<void> {
    const { command } = statement;
    this.#source = statement.source;
    if ('query' in command)
      statement.description ??= await this.#runner.describe(command.query, statement.oids, statement.values);
    const implied = statement.description?.oids ?? [];
    statement.oids = statement.oids.map((oid, index) => (isStated(oid) ? oid : parameterType(implied[index] ?? 0).oid));
    const fields = await this.#fieldsOf(statement);
    this.connection.send(backend.parameterDescription(statement.oids));
    this.#tell(statement, fields, []);
  }

  /** Running a query reads its objects once, where describing it first would read them twice. A write has to wait. */
  async #describePortal(portal: Portal): Promise<void> {
    const { statement } = portal;
    const { command } = statement;
    if (command.kind !== 'query' || portal.result || !mayWriteSql(command.query.sql))
      return this.#tell(statement, await this.#fieldsOf(statement, portal), portal.formats);
    const { fields } = await this.#runner.describe(command.query, statement.oids, portal.parameters);
    this.#tell(statement, fields, portal.formats);
  }

  #tell(statement: Statement, fields: readonly Field[], formats: backend.Formats): void {
    statement.toldFields = fields;
    this.connection.send(fields.length > 0 ? backend.rowDescription(fields, formats) : backend.NO_DATA);
  }
}
