import type { Expression } from '../syntax.js';
import { parseExpression } from './expression.js';
import { intervalOfText } from './interval.js';
import type { Tokens } from './tokens.js';

type Form = (tokens: Tokens, at: number) => Expression;

/** The cast of a value to the type that comes next. */
export const parseCastTo = (tokens: Tokens, value: Expression, at: number): Expression & { readonly kind: 'cast' } => ({
  kind: 'cast',
  value,
  ...tokens.writtenType(),
  at,
});

/** What follows `::`. Teiid's CAST keeps a decimal's places; those who write `::numeric(10, 2)` want them rounded. */
export function parseShortCast(tokens: Tokens, value: Expression, at: number): Expression {
  if (tokens.take('INTERVAL')) {
    if (value.kind === 'literal' && typeof value.value === 'string') return intervalOfText(tokens, value.value, at);
    throw tokens.unsupported("Write count * INTERVAL '1 day': a cast of computed text to an interval", at);
  }
  return { ...parseCastTo(tokens, value, at), rounds: true };
}

function conversion(separator: string): Form {
  return (tokens, at) => {
    const value = parseExpression(tokens);
    tokens.expect(separator);
    if (tokens.sees('INTERVAL')) return parseShortCast(tokens, value, at);
    return parseCastTo(tokens, value, at);
  };
}

/** Each reads what is between the parentheses. */
export const CAST_FORMS: Readonly<Record<string, Form>> = {
  CAST: conversion('AS'),
  CONVERT: conversion(','),
};
