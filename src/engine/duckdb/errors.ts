import { MAX_DIGITS } from '../../core/decimal.js';
import { messageOf, S3RowsError } from '../../core/errors.js';
import { limitError, type Limits } from '../../core/limits.js';
import { diskFull } from '../failure.js';

const TYPES: Readonly<Record<string, string>> = { INT8: 'byte', INT16: 'short', INT32: 'integer', INT64: 'long' };

/** DuckDB's failure in our terms. Its excerpt of our SQL is dropped: the user did not write that. */
export function engineError(error: unknown, limits: Limits, confidential: boolean): S3RowsError {
  const message = messageOf(error);
  const [, kind = '', detail = message] =
    /^(?:Failed to [\w ]+: )*([\w ]+?) Error: (.*?)(?:\n\n.*)?$/s.exec(message) ?? [];
  if (/No space left|Disk quota/i.test(detail) || /failed to offload/i.test(detail)) return diskFull();
  if (kind === 'Out of Memory') {
    return limitError(
      limits,
      'memoryBytes',
      confidential ? 'The query, whose SSE-C or stream=>true rows may not spill to disk,' : 'The query',
    );
  }
  if (/More than one row returned by a subquery/.test(detail)) {
    return new S3RowsError('evaluation_failed', 'A subquery used as a value, or a LOOKUP, gave more than one row.');
  }
  if (
    /DECIMAL|HUGEINT/i.test(detail) &&
    /overflow|out of range|Could not c/i.test(detail) &&
    !/destination type INT\d\d?\b/.test(detail)
  ) {
    return new S3RowsError(
      'numeric_overflow',
      `A number in this query needs more than ${MAX_DIGITS} digits. Use double, or ROUND earlier.`,
    );
  }
  if (/overflow|out of range/i.test(kind + detail) && /Range|Conversion/.test(kind)) {
    const named = detail.replace(/U?INT\d+/g, (type) => TYPES[type] ?? 'biginteger').replace(/!$/, '');
    return new S3RowsError('numeric_overflow', `${named}. CAST to a wider type first.`);
  }
  if (['Invalid Input', 'Conversion', 'Out of Range', 'Syntax', 'Invalid'].includes(kind))
    return new S3RowsError('evaluation_failed', detail);
  if (/Max expression depth|memory exhausted/.test(detail))
    return limitError(limits, 'sqlDepth', 'The nesting of the statement');
  if (kind === 'Not implemented' || kind === 'Binder')
    return new S3RowsError('unsupported', `The SQL engine cannot run this query: ${detail}`);
  return new S3RowsError('internal', `The SQL engine failed: ${detail}`);
}
