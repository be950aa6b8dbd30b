// The Bucket table: Teiid's text columns, and typed twins of two of them.
import { BUCKET_COLUMNS } from '../../s3/listing.js';
import type { Expression, Leaf } from '../tree.js';
import { callBuiltIn } from './call.js';
import { cast } from './coercion.js';
import { literal, reference } from './nodes.js';
import { scanLeaf } from './relations.js';
import { fieldLike, type Scope, type ScopeColumn } from './scope.js';

const TWINS: Readonly<Record<string, string>> = { Size: '_size', LastModified: '_modified' };

export function bucketLeaf(scope: Scope, source: string): Leaf {
  const fields = BUCKET_COLUMNS.map(({ name, type }) => fieldLike(scope, name, { type, twin: TWINS[name] }));
  return scanLeaf({ kind: 'bucket', source, args: [], fields });
}

function timestampOf(scope: Scope, at: number, iso: Expression): Expression {
  const text = (value: string): Expression => literal('string', value);
  const spaced = callBuiltIn(scope, at, 'REPLACE', iso, text('T'), text(' '));
  return cast(scope, at, callBuiltIn(scope, at, 'REPLACE', spaced, text('Z'), text('')), 'timestamp');
}

/** The twins of a FROM item's columns. They come along wherever the text columns are passed on. */
export function twinColumns(scope: Scope, at: number, { fields }: Leaf): ScopeColumn[] {
  const columns = new Map<string, ScopeColumn>();
  for (const field of fields) {
    const { twin: name } = field;
    if (!name || TWINS[field.name] !== name) continue;
    const value =
      name === TWINS.Size ? cast(scope, at, reference(field), 'long') : timestampOf(scope, at, reference(field));
    columns.set(name, { name, value, hidden: true });
  }
  return [...columns.values()];
}

/** A sentence for an error about these values, if one of them has a twin. */
export function twinAdvice(values: readonly Expression[]): string {
  const twin = values.find((value) => value.twin)?.twin;
  if (!twin) return '';
  return twin === TWINS.Size
    ? ` Bucket's Size is text, as in Teiid, so '9' comes after '10'. The column ${twin} is a number.`
    : ` Bucket's LastModified is text, as in Teiid, such as '2024-01-05T10:30:00.000Z'. The column ${twin} is a timestamp.`;
}

/** To be called with values that are sorted, or compared by their order. */
export function warnOfTextOrder(scope: Scope, values: readonly Expression[]): void {
  const advice = twinAdvice(values);
  if (advice) scope.binding.warn?.({ code: 'text_order', detail: advice.trimStart() });
}
