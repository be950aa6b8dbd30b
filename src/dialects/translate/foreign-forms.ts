// Forms that s3rows takes and many databases do not. They stay as written, so the caller is told.
import type { Target } from './target.js';
import { isSignificant, spelling, type Node } from './tokens.js';

/** A form's name, its pattern over spellings that each have a space on both sides, and the dialects that have it. */
const FORMS: readonly (readonly [name: string, pattern: RegExp, dialects: string])[] = [
  ['::', / :: /, 'POSTGRES DUCKDB SPARK'],
  ['^ as a power', / \^ /, 'POSTGRES DUCKDB'],
  ['-> or ->>', / - > /, 'POSTGRES DUCKDB MYSQL SPARK'],
  ['TRY_CAST', / TRY_CAST \( /, 'DUCKDB SPARK SQLSVR'],
  ['ILIKE', / ILIKE /, 'POSTGRES DUCKDB SPARK'],
  ['QUALIFY', / QUALIFY \w+ (?:\( OVER|[=<>]) /, 'DUCKDB TERADATA'],
  ['DISTINCT ON', / DISTINCT ON \( /, 'POSTGRES DUCKDB'],
  ['GROUP BY ALL', / GROUP BY ALL /, 'DUCKDB SPARK'],
  ['ORDER BY ALL', / ORDER BY ALL /, 'DUCKDB SPARK'],
  ['GROUPING SETS or CUBE', / GROUPING SETS \( | BY CUBE \( /, 'POSTGRES DUCKDB SPARK SQLSVR ORACLE DB2 TERADATA HSQL'],
  ['* EXCLUDE', / \* EXCLUDE /, 'DUCKDB'],
  ['* REPLACE or * RENAME', / (?:SELECT|,|\.) \* (?:REPLACE|RENAME) /, 'DUCKDB'],
  ['UNION BY NAME', / UNION (?:ALL )?BY NAME /, 'DUCKDB'],
  ['FROM before SELECT', /^ FROM /, 'DUCKDB SPARK'],
  ['a comma before FROM', / , FROM /, 'DUCKDB'],
  ['PIVOT or UNPIVOT', / (?:UN)?PIVOT \( /, 'DUCKDB SPARK SQLSVR ORACLE TERADATA'],
  ['UNNEST', / UNNEST \( /, 'POSTGRES DUCKDB HSQL DB2 TERADATA'],
  ['GENERATE_SERIES', / GENERATE_SERIES \( /, 'POSTGRES DUCKDB SQLSVR'],
];

/** Warns of each form, in any brackets, that the target is not known to have. */
export function warnOfForeignForms(target: Target, nodes: readonly Node[]): void {
  const parts = nodes.filter(isSignificant);
  const text = ` ${parts.map((node) => (node.kind === 'string' || node.kind === 'quoted' ? "''" : spelling(node))).join(' ')} `;
  for (const [name, pattern, dialects] of FORMS) {
    if (dialects.split(' ').includes(target.dialect) || !pattern.test(text)) continue;
    target.warn('not_translated', `${name} stays as written, though ${target.dialect} is not known to have it.`);
  }
  for (const node of parts) if (node.kind === 'group') warnOfForeignForms(target, node.items);
}
