// What SET changes and SHOW tells.
import type { Warning } from '../../../core/errors.js';
import { readPackageJson } from '../../../core/package-files.js';
import { PgError } from '../errors.js';

/** The version whose catalog is imitated. Clients choose their queries by it. */
const VERSION = { text: '15.0', number: '150000' };

interface Setting {
  /** As SHOW spells it. */
  readonly name: string;
  readonly value: string;
  /** The client is told of it, and of each change. */
  readonly isReported?: boolean;
  /** It keeps its value. These spellings mean the same; another gets a warning. */
  readonly sameAs?: RegExp;
}

const ANYTHING = /^/;
const ON = /^(?:on|true|yes|1)$/i;

const SETTINGS: readonly Setting[] = [
  { name: 'application_name', value: '', isReported: true },
  { name: 'bytea_output', value: 'hex', sameAs: /^hex$/i },
  { name: 'client_encoding', value: 'UTF8', isReported: true, sameAs: /^(?:utf-?8|unicode|sql_ascii)$/i },
  { name: 'client_min_messages', value: 'notice' },
  { name: 'DateStyle', value: 'ISO, MDY', isReported: true, sameAs: /^iso/i },
  { name: 'default_transaction_isolation', value: 'read committed' },
  { name: 'default_transaction_read_only', value: 'off', isReported: true },
  { name: 'extra_float_digits', value: '1' },
  { name: 'in_hot_standby', value: 'off', isReported: true, sameAs: ANYTHING },
  { name: 'integer_datetimes', value: 'on', isReported: true, sameAs: ON },
  { name: 'IntervalStyle', value: 'postgres', isReported: true },
  { name: 'is_superuser', value: 'off', isReported: true, sameAs: /^off$/i },
  { name: 'jit', value: 'off' },
  { name: 'lc_collate', value: 'C', sameAs: /^c$/i },
  { name: 'lc_ctype', value: 'C', sameAs: /^c$/i },
  { name: 'lock_timeout', value: '0' },
  { name: 'max_identifier_length', value: '255', sameAs: ANYTHING },
  { name: 'max_index_keys', value: '32', sameAs: ANYTHING },
  { name: 'search_path', value: '"$user", public' },
  { name: 'server_encoding', value: 'UTF8', isReported: true, sameAs: /^utf-?8$/i },
  { name: 'server_version', value: VERSION.text, isReported: true, sameAs: ANYTHING },
  { name: 'server_version_num', value: VERSION.number, sameAs: ANYTHING },
  { name: 'standard_conforming_strings', value: 'on', isReported: true, sameAs: ON },
  { name: 'statement_timeout', value: '0' },
  { name: 'TimeZone', value: 'UTC', isReported: true, sameAs: /^(?:(?:etc\/)?(?:utc|gmt)|z|[+-]?0+(?::00)?)$/i },
];

const KNOWN = new Map(SETTINGS.map((setting) => [setting.name.toLowerCase(), setting]));

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

/** A session keeps settings that mean nothing here, so they have a bound. */
const MOST_SETTINGS = 256;
const MOST_CHARACTERS = 4096;

export const versionText = (): string => `PostgreSQL ${VERSION.text} (s3rows ${readPackageJson().version})`;

function millisecondsOf(text: string): number {
  const [, number, unit = 'ms'] = /^(\d+(?:\.\d+)?) ?(ms|s|min|h|d)?$/.exec(text.trim()) ?? [];
  const milliseconds = Number(number) * (MILLISECONDS[unit] ?? NaN);
  if (milliseconds < 2 ** 31) return milliseconds;
  throw new PgError('22023', 'invalid_argument', "statement_timeout takes a time such as 5000 or '5s'.");
}

export class Settings {
  readonly #defaults = new Map(SETTINGS.map(({ name, value }) => [name.toLowerCase(), value]));
  #session = new Map<string, string>();
  /** These last until the transaction ends. */
  readonly #local = new Map<string, string>();
  readonly #reported = new Map<string, string>();
  #beforeTransaction: Map<string, string> | undefined;

  constructor(private readonly user: string) {
    this.#defaults.set('session_authorization', user);
  }

  get isInTransaction(): boolean {
    return this.#beforeTransaction !== undefined;
  }

  get isReadOnly(): boolean {
    return ON.test(this.get('transaction_read_only'));
  }

  /** 0 is no limit. */
  get timeoutMilliseconds(): number {
    return millisecondsOf(this.get('statement_timeout'));
  }

  get(name: string): string {
    const key = name.toLowerCase();
    const value = this.#local.get(key) ?? this.#session.get(key) ?? this.#defaults.get(key);
    if (value !== undefined) return value;
    if (this.#defaults.has(`default_${key}`)) return this.get(`default_${key}`);
    throw new PgError('42704', 'unknown_name', `There is no setting ${name}.`);
  }

  all(): [name: string, value: string][] {
    const set = [...this.#defaults.keys(), ...this.#session.keys(), ...this.#local.keys()];
    const keys = new Set([...set, 'transaction_isolation', 'transaction_read_only']);
    return [...keys].sort().map((key) => [titleOf(key), this.get(key)]);
  }

  /** `start` makes it the default. Gives a warning where the value cannot be heeded. */
  set(name: string, value: string | undefined, scope: 'start' | 'session' | 'local'): Warning | undefined {
    const key = name.toLowerCase();
    const setting = KNOWN.get(key);
    if (value !== undefined) this.#check(key, value);
    if (setting?.sameAs) {
      if (value === undefined || setting.sameAs.test(value)) return undefined;
      return { code: 'setting_ignored', detail: `${setting.name} is always ${setting.value} in s3rows.` };
    }
    if (scope === 'local' && !this.isInTransaction) return undefined;
    const values = { start: this.#defaults, session: this.#session, local: this.#local }[scope];
    this.#local.delete(key);
    if (value === undefined) values.delete(key);
    else values.set(key, value);
    return undefined;
  }

  reset(): void {
    this.#session.clear();
    this.#local.clear();
  }

  begin(): void {
    this.#beforeTransaction ??= new Map(this.#session);
  }

  end(how: 'commit' | 'rollback'): void {
    if (how === 'rollback') this.#session = this.#beforeTransaction ?? this.#session;
    this.#beforeTransaction = undefined;
    this.#local.clear();
  }

  /** What the client has not been told yet. */
  news(): [name: string, value: string][] {
    const names = [...SETTINGS.filter(({ isReported }) => isReported).map(({ name }) => name), 'session_authorization'];
    const changed = names.filter((name) => this.#reported.get(name) !== this.get(name));
    for (const name of changed) this.#reported.set(name, this.get(name));
    return changed.map((name) => [name, this.get(name)]);
  }

  #check(key: string, value: string): void {
    if (key === 'statement_timeout') millisecondsOf(value);
    const isAnotherUser =
      (key === 'role' || key === 'session_authorization') && value !== 'none' && value !== this.user;
    if (isAnotherUser) throw new PgError('42501', 'forbidden', "A session has its token's roles, and no others.");
    if (key.length + value.length > MOST_CHARACTERS || this.#session.size + this.#local.size > MOST_SETTINGS) {
      const message = `A session keeps ${MOST_SETTINGS} settings of ${MOST_CHARACTERS} characters.`;
      throw new PgError('54000', 'limit_exceeded', message);
    }
  }
}

export const titleOf = (name: string): string => KNOWN.get(name.toLowerCase())?.name ?? name;

/** The settings of a startup message, with those of its `options`, such as `-c statement_timeout=5s`. */
export function startupSettings(parameters: ReadonlyMap<string, string>): [name: string, value: string][] {
  const named = [...parameters].filter(([name]) => !/^(?:user|database|options|replication|_pq_\..*)$/.test(name));
  const options = (parameters.get('options') ?? '').matchAll(/(?:-c\s*|--)([\w.-]+)=((?:\\.|\S)*)/g);
  const unescaped = [...options].map(([, name = '', value = '']): [string, string] => [
    name.replaceAll('-', '_'),
    value.replace(/\\(.)/g, '$1'),
  ]);
  return [...unescaped, ...named];
}
