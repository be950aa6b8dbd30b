// The way in to the readers. Each is loaded when it is first needed.
import type { Block } from '../core/block.js';
import type { Lob } from '../core/lob.js';
import { loadedOnce } from '../core/remembered.js';
import type { Batch } from '../core/types.js';
import type { ReadContext, TableSpec } from './specs.js';

const textCheck = loadedOnce(() => import('./text/check.js'));
const textRead = loadedOnce(() => import('./text/read.js'));
const textScan = loadedOnce(() => import('./text/fast/scan.js'));

/** Refuses a spec whose clauses do not go together, or whose path or pattern is malformed. */
export async function checkSpec(spec: TableSpec): Promise<void> {
  switch (spec.kind) {
    case 'text':
      return (await textCheck()).checkTextSpec(spec);
    case 'xml':
      return (await import('./xml/check.js')).checkXmlSpec(spec);
    case 'json':
      return (await import('./json/check.js')).checkJsonSpec(spec);
    case 'excel':
      return (await import('./excel/check.js')).checkExcelSpec(spec);
  }
}

/** The rows of a table whose spec has been checked, in file order. Leaving early stops the read. */
export async function* readTable(lob: Lob, spec: TableSpec, context: ReadContext): AsyncGenerator<Batch> {
  switch (spec.kind) {
    case 'text':
      return yield* (await textRead()).readTextTable(lob, spec, context);
    case 'xml':
      return yield* (await import('./xml/read.js')).readXmlTable(lob, spec, context);
    case 'json':
      return yield* (await import('./json/read.js')).readJsonTable(lob, spec, context);
    case 'excel':
      return yield* (await import('./excel/read.js')).readExcelTable(lob, spec, context);
  }
}

/** Hears which reader takes a file, and why. When it is called again, the later call counts. */
export type PathListener = (reader: string, why: string) => void;

/** The rows of {@link readTable}, with the same warnings and errors, but as blocks wherever that is faster. */
export async function* scanTable(
  lob: Lob,
  spec: TableSpec,
  context: ReadContext,
  onPath: PathListener,
): AsyncGenerator<Batch | Block> {
  if (spec.kind === 'text') return yield* (await textScan()).scanTextTable(lob, spec, context, onPath);
  if (spec.kind === 'json') return yield* (await import('./json/scan.js')).scanJsonTable(lob, spec, context, onPath);
  if (spec.kind === 'excel') return yield* (await import('./excel/read.js')).scanExcelTable(lob, spec, context, onPath);
  onPath(`${spec.kind} reader`, 'the one reader of this format');
  yield* readTable(lob, spec, context);
}
