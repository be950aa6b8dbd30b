// What can be refused from the query alone, before anything is read.
import { isBinary } from '../../core/types.js';
import type { StagedScan } from '../../dialects/dialect.js';
import { emitQuery } from '../../dialects/query.js';
import { isDecimal } from '../../dialects/sizes.js';
import type { Session } from '../../functions/definition.js';
import { parametersOf } from '../../s3/invoke.js';
import { isHandle } from '../../sql/bind/nodes.js';
import type { Query, Scan } from '../../sql/tree.js';
import { isVolatile, nodesOf, scansOf } from '../../sql/walk.js';
import { encodingId } from '../../tables/input/encodings.js';
import { readerCounts } from '../plan.js';
import { Callbacks } from './callbacks.js';
import { refusal } from './errors.js';
import { emissionFor } from './statement.js';
import { readerFor } from './tables/readers.js';

function checkScan(scan: Scan): void {
  if (scan.kind === 'contents' && isBinary(scan.fields[0]!.type)) throw refusal("an object's bytes as a value");
  if (scan.kind === 'read') {
    if (scan.encoding && encodingId(scan.encoding) !== 'utf8')
      throw refusal(`TO_CHARS from ${scan.encoding} as an input`, {}, 'Give getTextFile the encoding instead.');
    readerFor(scan.spec(scan.args.map((arg) => (arg.kind === 'literal' ? arg.value : null))));
  }
  if (scan.kind !== 'call') return;
  if (scan.args.some(isHandle)) throw refusal(`an object as an argument of ${scan.procedure.name}`);
  for (const { name, secret } of parametersOf(scan.procedure)) {
    const { kind = 'literal' } = scan.args[scan.names.indexOf(name)] ?? {};
    if (secret && kind !== 'literal')
      throw refusal(
        `a computed ${name}, which would stand in Spark's SQL`,
        {},
        'Give it as a literal, a parameter or a setting.',
      );
  }
}

const standIn = ({ fields }: Scan): StagedScan => ({
  sql: '',
  sizes: fields.map(({ type }) => (isDecimal(type) ? { precision: 1, scale: 0 } : undefined)),
});

export function checkQuery(query: Query, session: Session): void {
  if ([...nodesOf(query)].some(({ kind }) => kind === 'recursive')) throw refusal('a recursive WITH');
  const windows = [...nodesOf(query)].flatMap((node) => (node.kind === 'select' ? (node.windows ?? []) : []));
  if (windows.some(({ window }) => /^GROUPS|EXCLUDE/.test(window?.frame ?? '')))
    throw refusal('a frame with GROUPS or EXCLUDE');
  for (const [table, readers] of readerCounts(query))
    if (readers > 1 && isVolatile(table)) throw refusal('a WITH table that holds a random value and is read twice');
  const scans = scansOf(query);
  scans.forEach(checkScan);
  // Writing the SQL meets each function that has none for Spark.
  const callbacks = new Callbacks({ ...session, state: new Map() });
  emitQuery(emissionFor(callbacks, new Map(scans.map((scan) => [scan, standIn(scan)]))), query);
}
