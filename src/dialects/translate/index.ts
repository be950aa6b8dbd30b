import { S3RowsError, type Warning } from '../../core/errors.js';
import { DEFAULT_LIMITS, limitError } from '../../core/limits.js';
import { warnOfForeignForms } from './foreign-forms.js';
import { rewrite } from './rewrite.js';
import { targetOf } from './target.js';
import { nest, tokenize } from './tokens.js';

/** The options of {@link sqltranslate}. */
export interface TranslateOptions {
  /** The text of a `function.xml`, which adds or overrides functions and database types. */
  readonly functionXml?: string;
  /** Told of each thing that was assumed or left out. */
  readonly onWarning?: (warning: Warning) => void;
}

export function translate(
  sql: string,
  dialect: string,
  functionXml?: string,
  limits = DEFAULT_LIMITS,
): { sql: string; warnings: Warning[] } {
  if (typeof sql !== 'string' || typeof dialect !== 'string') {
    throw new S3RowsError('invalid_argument', 'sqltranslate takes the SQL and the name of a dialect, both as text.');
  }
  if (sql.length > limits.sqlLength) throw limitError(limits, 'sqlLength', 'The statement');
  const target = targetOf(dialect, functionXml);
  const nodes = nest(tokenize(sql, target.dialect));
  const { text } = rewrite(target, nodes);
  warnOfForeignForms(target, nodes);
  return { sql: text, warnings: [...target.warnings] };
}

/**
 * Rewrites the standard functions in a statement for a database such as `ORACLE` or `POSTGRES`.
 * The rest of the text stays exactly as written.
 *
 * @example
 * sqltranslate('SELECT WEEKOFYEAR(d) FROM t', 'SQLSVR'); // SELECT DATEPART(WW,d) FROM t
 */
export function sqltranslate(sql: string, dialect: string, options: TranslateOptions = {}): string {
  const translation = translate(sql, dialect, options.functionXml);
  for (const warning of translation.warnings) options.onWarning?.(warning);
  return translation.sql;
}
