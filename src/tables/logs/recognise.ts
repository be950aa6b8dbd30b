import { S3RowsError } from '../../core/errors.js';
import { fileName } from '../input/file-name.js';
import type { Log, LogFormat } from '../specs.js';
import { FIXED_LOGS, FLOW_FIELDS, isFixedLog } from './fields.js';
import { LOG_FORMATS, LOG_SIGNATURES } from './signatures.js';
import { fieldsOfLine, namesAfterDirective } from './splitter.js';

const WIDEST_LINE_AMONG = 50;

function fieldsOf(format: LogFormat, lines: readonly string[]): readonly string[] | undefined {
  const [first = ''] = lines;
  if (format === 'w3c_log') return lines.map(namesAfterDirective).find(Boolean);
  if (!isFixedLog(format)) return /^[a-z]/.test(first) ? first.trim().split(' ') : FLOW_FIELDS;
  // Fields that AWS has added since keep their values, under the name of their position.
  const known = FIXED_LOGS[format].fields;
  const widths = lines.slice(0, WIDEST_LINE_AMONG).map((line) => fieldsOfLine(line, { format, fields: known }).length);
  return Array.from({ length: Math.max(known.length, ...widths) }, (_, at) => known[at] ?? `column${at + 1}`);
}

/** The log that the option `format` names, or with none, that the first lines are. */
export function findLog(
  lines: readonly string[],
  stated: string | undefined,
  key: string | undefined,
): Log | undefined {
  const start = lines.slice(0, 20).join('\n').slice(0, 4096);
  const format = LOG_FORMATS.find((name) =>
    stated === undefined ? LOG_SIGNATURES[name].test(start) : name === stated,
  );
  if (!format) return undefined;
  const fields = fieldsOf(format, lines);
  if (fields) return { format, fields };
  const message = `There is no #Fields line at the top of ${fileName(key)}. READ's option format=>'csv' reads it as delimited text.`;
  throw new S3RowsError('wrong_format', message, { key });
}
