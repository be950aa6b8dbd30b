import type { FunctionDefinition, Signature } from './definition.js';

/** What `/v1/functions` says of a function. */
export interface FunctionDescription {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly group: string;
  readonly doc: string;
  /** A call, with the names that `doc` uses for the arguments. */
  readonly syntax: string;
  /** Each form with its types, such as `LEFT(string, integer): string`; the syntax, where that says it better. */
  readonly signatures: readonly string[];
  /** `result` is the value as text. It is left out when it varies. */
  readonly example?: { readonly sql: string; readonly result?: string | null };
}

function signatureText(name: string, { parameters, variadic, returns }: Signature): string {
  return `${name}(${parameters.join(', ')}${variadic ? '...' : ''}): ${returns}`;
}

function describe({
  name,
  aliases = [],
  group = '',
  doc,
  example,
  signatures,
  ...rest
}: FunctionDefinition): FunctionDescription {
  // The signatures that take `any` are the parser's rewriting of special syntax, which nobody types.
  const typed = signatures
    .filter(({ parameters }) => !parameters.includes('any'))
    .map((form) => signatureText(name, form));
  const syntax = rest.syntax ?? typed[0] ?? name;
  return {
    name,
    aliases,
    group,
    doc,
    syntax,
    signatures: typed.length > 0 ? typed : [syntax],
    ...(example && {
      example: example.result instanceof RegExp ? { sql: example.sql } : { sql: example.sql, result: example.result },
    }),
  };
}

/** The functions that users can call, as plain data. */
export function describeFunctions(definitions: readonly FunctionDefinition[]): FunctionDescription[] {
  return definitions.filter(({ hidden }) => !hidden).map(describe);
}
