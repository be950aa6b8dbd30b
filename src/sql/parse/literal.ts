import { readMoment } from '../../core/cast.js';
import { isTemporal, type ScalarType } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import type { Expression } from '../syntax.js';
import type { Tokens } from './tokens.js';

const ESCAPED: Readonly<Record<string, ScalarType>> = { D: 'date', T: 'time', TS: 'timestamp', B: 'boolean' };
const PREFIXED: Readonly<Record<string, ScalarType>> = {
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  TIMESTAMPTZ: 'timestamp',
  DATETIME: 'timestamp',
};

export const textLiteral = (value: string, at: number): Expression => ({ kind: 'literal', type: 'string', value, at });

function typed(tokens: Tokens, text: string, types: readonly ScalarType[], at: number): Expression {
  for (const type of types) {
    const value = isTemporal(type) ? readMoment(text, type) : parseValue(text, type);
    if (value !== undefined) return { kind: 'literal', type, value, at };
  }
  throw tokens.text.error('invalid_value', `This is not a valid ${types[0]}.`, at);
}

function number(tokens: Tokens, text: string, at: number): Expression {
  if (/e/i.test(text)) return typed(tokens, text, ['double'], at);
  return typed(tokens, text, text.includes('.') ? ['bigdecimal'] : ['integer', 'long', 'biginteger'], at);
}

/** The literal that comes next, if one does. */
export function parseLiteral(tokens: Tokens): Expression | undefined {
  const { kind, key, text, at } = tokens.peek();
  const following = tokens.peek(1);
  if (kind === 'string') return textLiteral(tokens.next().text, at);
  if (kind === 'number') return number(tokens, tokens.next().text, at);
  if (following.kind === 'number' && tokens.take('-')) return number(tokens, `-${tokens.next().text}`, at);
  if (kind === 'binary') {
    if (text.length % 2 === 1 || /[^\da-f]/i.test(text)) throw tokens.unexpected('pairs of hexadecimal digits');
    return { kind: 'literal', type: 'varbinary', value: Buffer.from(tokens.next().text, 'hex'), at };
  }
  if (tokens.take('NULL')) return { kind: 'literal', type: 'null', value: null, at };
  if (tokens.takeAny('TRUE', 'FALSE', 'UNKNOWN')) {
    return { kind: 'literal', type: 'boolean', value: key === 'UNKNOWN' ? null : key === 'TRUE', at };
  }
  if (PREFIXED[key] && following.kind === 'string' && tokens.take(key))
    return typed(tokens, tokens.string(), [PREFIXED[key]], at);
  if (following.kind === 'string' && tokens.takeAny('DECIMAL', 'NUMERIC'))
    return typed(tokens, tokens.string(), ['bigdecimal'], at);
  if (following.kind === 'string' && tokens.take('JSON'))
    return { kind: 'cast', type: 'json', value: textLiteral(tokens.string(), at), at };
  const escaped = ESCAPED[following.key];
  if (escaped && tokens.take('{', following.key)) {
    const literal = typed(tokens, tokens.string(), [escaped], at);
    tokens.expect('}');
    return literal;
  }
  return undefined;
}
