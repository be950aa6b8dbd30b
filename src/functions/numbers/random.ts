import { randomInt } from 'node:crypto';
import type { FunctionDefinition, Session } from '../definition.js';
import { signature } from '../signature.js';

// The constants of java.util.Random, so that a seed gives the numbers that it gives in Teiid.
const MULTIPLIER = 0x5deece66dn;
const STATE_BITS = 48;

function nextRandom({ state }: Session, seed: number | null): number {
  const kept = state.get('RAND') as bigint | undefined;
  let bits = seed === null ? (kept ?? BigInt(randomInt(2 ** STATE_BITS - 1))) : BigInt(seed) ^ MULTIPLIER;
  const next = (count: number): number => {
    bits = BigInt.asUintN(STATE_BITS, bits * MULTIPLIER + 11n);
    return Number(bits >> BigInt(STATE_BITS - count));
  };
  const value = (next(26) * 2 ** 27 + next(27)) / 2 ** 53;
  state.set('RAND', bits);
  return value;
}

/** These databases take no seed in a call. */
const WITHOUT_SEED = {
  ORACLE: 'DBMS_RANDOM.VALUE',
  TERADATA: 'CAST(RANDOM(0,999999999) AS FLOAT)/1000000000',
  POSTGRES: 'RANDOM()',
  DUCKDB: 'RANDOM()',
};

const RAND: FunctionDefinition = {
  name: 'RAND',
  syntax: 'RAND([seed])',
  doc: "A random number from 0 up to 1. Each call with a seed starts the query's generator again from that seed.",
  example: { sql: 'RAND(42)', result: '0.7275636800328681' },
  varies: 'row',
  signatures: [
    signature([], 'double', { spark: 'rand()', evaluate: (_, session) => nextRandom(session, null) }),
    signature(['integer'], 'double', { acceptsNull: true, evaluate: ([seed], session) => nextRandom(session, seed) }),
  ],
  translations: [0, 1].map((count) => ({ count, texts: WITHOUT_SEED })),
};

export const RANDOM: readonly FunctionDefinition[] = [
  RAND,
  {
    name: 'RANDOM',
    syntax: 'RANDOM()',
    doc: 'A random number from 0 up to 1, which no seed affects.',
    example: { sql: 'RANDOM() < 1', result: 'true' },
    varies: 'row',
    signatures: [signature([], 'double', { duckdb: 'random()', spark: 'rand()' })],
  },
];
