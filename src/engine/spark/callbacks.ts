// What DuckDB leaves to JavaScript. Spark cannot call back, so each such value is either computed ahead or refused.
import type { DecimalSize } from '../../core/decimal.js';
import { quoted, S3RowsError } from '../../core/errors.js';
import { isNumeric, type DataType, type ScalarType, type Value } from '../../core/types.js';
import { parseValue } from '../../core/value-text.js';
import type { Callback } from '../../dialects/dialect.js';
import { emitLiteral, objectOf } from '../../dialects/literal.js';
import { isDecimal } from '../../dialects/sizes.js';
import { SPARK } from '../../dialects/spark.js';
import { mayStillCast } from '../../dialects/spark/cast.js';
import type { Session } from '../../functions/definition.js';
import type { Expression } from '../../sql/tree.js';
import { freeFields, hasSubquery, isVolatile } from '../../sql/walk.js';
import { asOurError } from '../failure.js';
import { Scales } from '../scales.js';
import { catalogShortcut, isTryCast } from '../shortcut.js';
import { refusal } from './errors.js';
import { shortcutFor } from './shortcuts.js';

/** Spark cuts a long message short, so only so many characters of a value are reported. */
const REPORTED_LENGTH = 200;

const REPORT = /^s3rows call (\d+):(.*)$/s;

type Outcome = { readonly value: Value } | { readonly error: S3RowsError };

/** The arguments of a call that gives the same value in every row. */
function constantArguments({ site: node, types, unbounded }: Callback): readonly Expression[] | undefined {
  const isConstant = freeFields(node).size === 0 && !isVolatile(node) && !hasSubquery(node);
  return isConstant && !unbounded && node.args.length === types.length ? node.args : undefined;
}

const valueOf = (text: string, type: DataType): Value =>
  type === 'object' ? objectOf(text) : isNumeric(type) ? parseValue(text, type as ScalarType)! : text;

export class Callbacks {
  /** Constant calls whose arguments Spark has to compute. */
  readonly waiting = new Map<Callback, readonly Expression[]>();
  /** Whether SQL that was written since this was cleared is out of date. */
  stale = false;
  /** Whether a decimal's scale is known only once every row has been seen. */
  scalesDependOnRows = false;
  readonly #numbers = new Map<object, number>();
  readonly #calls: Callback[] = [];
  readonly #outcomes = new Map<object, Outcome>();
  readonly #scales = new Scales();

  constructor(private readonly session: Session) {}

  sizeOf(site: object): DecimalSize {
    return this.#scales.sizeOf(site);
  }

  /** A constant's value; else SQL that fails, and reports the arguments for which the shortcut had no answer. */
  template(callback: Callback, hasShortcut: boolean): string {
    const { site, name, types, returns } = callback;
    const own = catalogShortcut('spark', callback, this.session.limits);
    const args = own ? undefined : constantArguments(callback);
    const shortcut = own ?? (args ? undefined : shortcutFor(callback, this.sizeOf(site)));
    if (!args && !hasShortcut && !shortcut) throw refusal(`${name} with these arguments, unless they are constants`);
    if (!this.#numbers.has(site)) this.#numbers.set(site, this.#calls.push(callback) - 1);
    if (args && !this.#outcomes.has(site)) {
      const literals = args.flatMap((arg) => (arg.kind === 'literal' ? [arg.value] : []));
      if (literals.length === args.length) this.compute(callback, literals);
      else if (!hasShortcut) this.waiting.set(callback, args);
    }
    const outcome = this.#outcomes.get(site);
    this.scalesDependOnRows ||= !outcome && returns === 'bigdecimal';
    const shown = types.map((_, index) => `hex(left(CAST({${index}} AS STRING), ${REPORTED_LENGTH}))`);
    const report = `raise_error('s3rows call ${this.#numbers.get(site)}:' || ${outcome ? "''" : shown.join(" || ',' || ") || "''"})`;
    const tests = types.map((_, index) => `{${index}} IS NOT NULL`);
    if (shortcut && isTryCast(callback)) tests.push(mayStillCast(types[0] ?? 'null', returns));
    const given = outcome ? 'true' : tests.join(' AND ') || 'true';
    const text =
      outcome && 'value' in outcome ? emitLiteral(SPARK, outcome.value, returns).text : `IF(${given}, ${report}, NULL)`;
    const typed = `CAST(${text} AS ${SPARK.typeName(returns, this.sizeOf(site))})`;
    return shortcut ? `coalesce(${shortcut}, ${typed})` : typed;
  }

  /** Settles a constant call. A failure is kept until a row needs the value. */
  compute(callback: Callback, values: readonly Value[] | S3RowsError): void {
    this.#outcomes.set(
      callback.site,
      values instanceof S3RowsError ? { error: values } : this.#evaluate(callback, values),
    );
    this.waiting.delete(callback);
    this.stale = true;
  }

  /** The failure that one of Spark's stands for; or undefined when the SQL is to be written and run again. */
  failureOf(error: unknown): unknown {
    const [, number, list = ''] = (error instanceof S3RowsError && REPORT.exec(error.message)) || [];
    const callback = this.#calls[Number(number)];
    if (!callback) return error;
    const known = this.#outcomes.get(callback.site);
    if (known && 'error' in known) return known.error;
    const texts = list.split(',').map((hex) => Buffer.from(hex, 'hex').toString());
    const refused = refusal(`${callback.name} for ${texts.map(quoted).join(' and ')}`);
    if (texts.some((text) => text.length >= REPORTED_LENGTH)) return refused;
    const values = texts.map((text, index) => valueOf(text, callback.types[index]!));
    const isAhead = constantArguments(callback) && !catalogShortcut('spark', callback, this.session.limits);
    if (isAhead) return void this.compute(callback, values);
    const { scale } = this.sizeOf(callback.site);
    const outcome = this.#evaluate(callback, values);
    if ('error' in outcome) return outcome.error;
    return this.sizeOf(callback.site).scale > scale ? undefined : refused;
  }

  #evaluate(callback: Callback, values: readonly Value[]): Outcome {
    const { types, returns, evaluate, acceptsNull } = callback;
    try {
      const value = acceptsNull || !values.includes(null) ? evaluate(values, this.session, types) : null;
      if (isDecimal(returns)) this.#scales.widen(callback, [value]);
      return { value };
    } catch (error) {
      return { error: asOurError(error) };
    }
  }
}
