import { quoted, type S3RowsError } from '../../core/errors.js';
import { suggestion } from '../../core/nearest.js';
import type { Value } from '../../core/types.js';
import { constantOf } from '../../sql/bind/path.js';
import type { Scope } from '../../sql/bind/scope.js';
import type { Copy } from '../../sql/syntax.js';

/** A COPY's options by name, with the errors that point at them. A null is the same as left out. */
export class Options {
  readonly #values = new Map<string, Value>();

  constructor(
    private readonly statement: Copy,
    private readonly scope: Scope,
    known: readonly string[],
  ) {
    for (const { name, value: expression } of statement.options) {
      if (!known.includes(name)) {
        const hint = `${suggestion(name, known)} It takes ${known.join(', ').toUpperCase()}.`;
        throw this.refuse(`COPY has no option ${name.toUpperCase()}.${hint}`, name);
      }
      const value = constantOf(scope, expression, `COPY's option ${name.toUpperCase()}`);
      if (value !== null) this.#values.set(name, value);
    }
  }

  /** The error for an option, or else for the key. */
  readonly refuse = (message: string, option?: string): S3RowsError => {
    const { options, target } = this.statement;
    const { at } = options.find(({ name }) => name === option) ?? target;
    return this.scope.text.error('invalid_argument', message, at);
  };

  has(name: string): boolean {
    return this.#values.has(name);
  }

  choice<Choice>(name: string, choices: Readonly<Record<string, Choice>>): Choice | undefined {
    if (!this.has(name)) return undefined;
    const word = String(this.#values.get(name)).toLowerCase();
    if (Object.hasOwn(choices, word)) return choices[word];
    throw this.refuse(`${name.toUpperCase()} takes ${Object.keys(choices).join(', ')}, and not ${quoted(word)}.`, name);
  }

  isOn(name: string, usual = false): boolean {
    return this.choice(name, { true: true, false: false }) ?? usual;
  }

  /** No value is shown in an error, since it may be a secret. */
  text(name: string): string | undefined {
    const value = this.#values.get(name);
    if (value === undefined || (typeof value === 'string' && value !== '')) return value;
    throw this.refuse(`${name.toUpperCase()} takes text, which cannot be empty.`, name);
  }

  names(name: string): string[] {
    const names = this.has(name) ? [this.#values.get(name)].flat() : [];
    if (names.every((each) => typeof each === 'string')) return names;
    throw this.refuse(`${name.toUpperCase()} takes the names of columns, in parentheses.`, name);
  }
}
