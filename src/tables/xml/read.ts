import type { Lob } from '../../core/lob.js';
import { leafType, type Batch, type Value } from '../../core/types.js';
import { convertRows, type CellRow } from '../cells/index.js';
import { pump } from '../document/pump.js';
import { decodeText } from '../input/index.js';
import type { ReadContext, Reader, XmlSpec } from '../specs.js';
import { BYTE_NOTATIONS } from './cells.js';
import { Hints } from './hints.js';
import { streamPlan } from './plan.js';
import { StreamRows } from './stream-rows.js';
import { treeRows } from './tree-rows.js';

/** Some programs put a byte-order mark before a text that has one already. */
export async function* xmlText(input: Lob, context: ReadContext): AsyncGenerator<string> {
  let isStart = true;
  for await (const piece of decodeText(input, context, { xmlDeclaration: true })) {
    const text: string = isStart ? piece.replace(/^\ufeff+/, '') : piece;
    isStart &&= text === '';
    yield text;
  }
}

/** The rows of an XMLTABLE, before their cells are converted. */
export async function* xmlRows(
  input: Lob,
  spec: XmlSpec,
  context: ReadContext,
  text: AsyncIterable<string> = xmlText(input, context),
): AsyncGenerator<CellRow[]> {
  const { key, readOnce } = input.source;
  const source = { key, limits: context.limits, signal: context.signal, fragment: spec.fragment };
  const again = readOnce ? undefined : () => xmlText(input, { ...context, warn() {} });
  const hints = new Hints(spec);
  const plan = streamPlan(spec);
  const pieces = plan
    ? pump(text, new StreamRows(spec, plan, { ...source, again }, hints))
    : treeRows(spec.noInput ? undefined : text, spec, source, hints);
  for await (const rows of pieces) {
    hints.noteRows(rows);
    yield rows;
  }
  hints.warn(key, context);
}

function decoded(value: Value, encoding: BufferEncoding): Value {
  if (Array.isArray(value)) return value.map((item: Value) => decoded(item, encoding));
  return value instanceof Uint8Array ? Buffer.from(Buffer.from(value).toString(), encoding) : value;
}

/** The conversion gives a binary column the bytes of its text, which is still hex or base64. */
async function* withBytesDecoded(batches: AsyncIterable<Batch>, { columns }: XmlSpec): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    columns.forEach((column, index) => {
      const type = leafType(column.type);
      if (type !== 'blob' && type !== 'varbinary') return;
      for (const row of batch) row[index] = decoded(row[index]!, BYTE_NOTATIONS[type].encoding);
    });
    yield batch;
  }
}

/** `open` starts a read of the rows. It is called again when a column needs looking ahead. */
export function convertXmlRows(
  input: Lob,
  spec: XmlSpec,
  context: ReadContext,
  open: (reading: ReadContext) => AsyncIterable<CellRow[]>,
): AsyncGenerator<Batch> {
  const { key, readOnce } = input.source;
  return withBytesDecoded(convertRows({ key, readOnce, open }, spec.columns, context), spec);
}

/** XMLTABLE. */
export const readXmlTable: Reader<XmlSpec> = (input, spec, context) =>
  convertXmlRows(input, spec, context, (reading) => xmlRows(input, spec, reading));
