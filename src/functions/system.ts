import { quoted } from '../core/errors.js';
import type { FunctionDefinition, Session } from './definition.js';
import { fail, signature } from './signature.js';

const ROLE_TYPES = ['data', 'admin', 'repository'];

const ownValue = (record: Readonly<Record<string, string>>, key: string): string | null =>
  Object.hasOwn(record, key) ? record[key]! : null;

function payloadValue([key]: readonly [string], { payload = {} }: Session): string | null {
  if (typeof payload === 'string')
    fail('COMMANDPAYLOAD(key) needs a payload of keys and values, but this one is text.');
  return ownValue(payload, key);
}

function hasRole([type, role]: readonly [string, string], { caller }: Session): boolean {
  if (!ROLE_TYPES.includes(type.toLowerCase()))
    fail(`HASROLE takes the type data, admin or repository, not ${quoted(type)}.`);
  return caller.roles.includes(role);
}

export const SYSTEM: readonly FunctionDefinition[] = [
  {
    name: 'USER',
    aliases: ['CURRENT_USER'],
    syntax: 'USER()',
    doc: "The caller's name, which the service takes from the token.",
    example: { sql: 'USER()', result: 'anonymous' },
    varies: 'session',
    signatures: ([[], ['boolean']] as const).map((parameters) =>
      signature(parameters, 'string', { evaluate: (_, { caller }) => caller.name }),
    ),
  },
  {
    name: 'HASROLE',
    syntax: 'HASROLE([type,] role)',
    doc: 'Whether the caller has a role. The types `data`, `admin` and `repository` share one list of roles.',
    example: { sql: "HASROLE('data', 'read')", result: 'true' },
    varies: 'session',
    signatures: [
      signature(['string'], 'boolean', { evaluate: ([role], session) => hasRole(['data', role], session) }),
      signature(['string', 'string'], 'boolean', { evaluate: hasRole }),
    ],
  },
  {
    name: 'ENV',
    aliases: ['SYS_PROP', 'ENV_VAR'],
    syntax: 'ENV(key)',
    doc: "One of the configuration's `properties`, or the query's id for `sessionid`; otherwise null. It never reads the process's environment.",
    example: { sql: "ENV('HOME')", result: null },
    varies: 'session',
    signatures: [
      signature(['string'], 'string', {
        evaluate: ([key], { id, properties }) => (key.toLowerCase() === 'sessionid' ? id : ownValue(properties, key)),
      }),
    ],
  },
  {
    name: 'SESSION_ID',
    syntax: 'SESSION_ID()',
    doc: "The query's id.",
    example: { sql: "SESSION_ID() = ENV('sessionid')", result: 'true' },
    varies: 'session',
    signatures: [signature([], 'string', { evaluate: (_, { id }) => id })],
  },
  {
    name: 'COMMANDPAYLOAD',
    syntax: 'COMMANDPAYLOAD([key])',
    doc: "The call's `payload`, as JSON when it has keys, or the value of one key; null without one.",
    example: { sql: 'COMMANDPAYLOAD()', result: null },
    varies: 'session',
    signatures: [
      signature([], 'string', {
        evaluate: (_, { payload }) => (typeof payload === 'object' ? JSON.stringify(payload) : (payload ?? null)),
      }),
      signature(['string'], 'string', { evaluate: payloadValue }),
    ],
  },
  {
    name: 'UUID',
    aliases: ['GEN_RANDOM_UUID'],
    syntax: 'UUID()',
    doc: 'A random UUID.',
    example: { sql: 'UUID()', result: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/ },
    varies: 'row',
    signatures: [signature([], 'string', { duckdb: 'CAST(uuid() AS VARCHAR)', spark: 'uuid()' })],
  },
];
