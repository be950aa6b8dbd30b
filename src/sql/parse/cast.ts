import type { Expression } from '../syntax.js';
import { parseExpression } from './expression.js';
import type { Tokens } from './tokens.js';

type Form = (tokens: Tokens, at: number) => Expression;

/** The cast of a value to the type that comes next. */
export const parseCastTo = (tokens: Tokens, value: Expression, at: number): Expression & { readonly kind: 'cast' } => ({
  kind: 'cast',
  value,
  ...tokens.writtenType(),
  at,
});

function conversion(separator: string): Form {
  return (tokens, at) => {
    const value = parseExpression(tokens);
    tokens.expect(separator);
    return parseCastTo(tokens, value, at);
  };
}

/** Each reads what is between the parentheses. */
export const CAST_FORMS: Readonly<Record<string, Form>> = {
  CAST: conversion('AS'),
  CONVERT: conversion(','),
};
