import type { OutgoingHttpHeaders } from 'node:http';
import { z } from 'zod';
import { S3RowsError, type Warning } from '../core/errors.js';
import { FORMATS, writeResult, type FormatName } from '../output/formats.js';
import type { Query } from './cluster/hop.js';
import type { Exchange } from './exchange.js';
import type { Executor } from './executor.js';
import { bulkCursor, type Output, type ResultHead } from './output.js';
import { asciiJson, progressSender } from './progress.js';
import { sendChunks } from './reply.js';
import { queryOf } from './request.js';
import type { ResultFormat } from './tasks.js';

/** JSON is first, and so is what a client that accepts anything gets. */
const FORMAT_NAMES = [...new Set(['json', ...Object.keys(FORMATS)])] as FormatName[];

export const MEDIA_TYPES = FORMAT_NAMES.map((name) => FORMATS[name].contentType.split(';')[0]!);

export const RESULT_OPTIONS = z.strictObject({
  format: z.enum(FORMAT_NAMES).optional().describe('The format of the result. It wins over the Accept header.'),
  escapeFormulas: z.stringbool().optional().describe('In CSV, keeps a spreadsheet from running text as a formula.'),
});

export const WARNINGS_HEADER = 's3rows-warnings';

/** Proxies commonly refuse headers that pass 4 KiB together. */
const WARNINGS_LENGTH = 3000;

function acceptedFormat({ request }: Exchange): FormatName {
  const format = FORMAT_NAMES[MEDIA_TYPES.indexOf(request.accepts(MEDIA_TYPES) || '')];
  if (format) return format;
  throw new S3RowsError('not_acceptable', `No format fits the Accept header. Accept one of ${MEDIA_TYPES.join(', ')}.`);
}

/** The warnings that fit a header, as a JSON array, and a count of the others. */
function warningsText(warnings: readonly Warning[]): string {
  let room = WARNINGS_LENGTH;
  const fitting = warnings.map(asciiJson).filter((text) => (room -= text.length + 1) >= 0);
  const omitted = warnings.length - fitting.length;
  if (omitted > 0) fitting.push(asciiJson({ code: 'more_warnings', detail: `format=json lists ${omitted} more.` }));
  return `[${fitting.join(',')}]`;
}

function headersOf(format: FormatName, warnings: readonly Warning[]): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = { 'content-type': FORMATS[format].contentType };
  if (format !== 'json' && warnings.length > 0) headers[WARNINGS_HEADER] = warningsText(warnings);
  return headers;
}

/** Sends a statement's rows. A request for an unknown format is refused before the statement runs. */
export async function sendResult(
  exchange: Exchange,
  run: (format: ResultFormat) => Promise<Output<ResultHead>>,
): Promise<void> {
  const { format = acceptedFormat(exchange), escapeFormulas } = queryOf(exchange, RESULT_OPTIONS);
  const output = await run({ format, escapeFormulas });
  try {
    const chunks = output.value.isBulk ? writeResult(bulkCursor(output), format) : output.chunks;
    await sendChunks(exchange, chunks, () => headersOf(format, output.warnings));
  } finally {
    await output.close();
  }
}

/** Runs a statement for the request's caller, and sends its rows. */
export function sendQuery(exchange: Exchange, executor: Executor, { sql, params, payload }: Query): Promise<void> {
  const options = { ...exchange.call, payload, onProgress: progressSender(exchange) };
  return sendResult(exchange, (format) => executor.run('query', { sql, params: params ?? [], ...format }, options));
}
