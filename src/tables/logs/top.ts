// The top of a log: its columns and their types come from its format, and not from its rows.
import type { LayoutOptions } from '../format.js';
import type { Log } from '../specs.js';
import type { Sample } from '../text/sample.js';
import type { Top } from '../text/top.js';
import { logHeader, logTypes } from './fields.js';
import { findLog } from './recognise.js';
import { isComment } from './splitter.js';

/** Whether a log is just delimited text under a header, which the kernel reads. */
const isDelimited = ({ format, fields }: Log, { lines }: Sample): boolean =>
  format === 'vpc_flow_log' && lines[0] === fields.join(' ') && !lines.some((line) => line.endsWith(' '));

/** Undefined when the text is no log. */
export function logTop(sample: Sample, options: LayoutOptions, key: string | undefined): Top | undefined {
  const { format, comment, nulls = [] } = options;
  const lines = sample.lines.filter((line) => line !== '' && !isComment(line, comment));
  const log = findLog(lines, format, key);
  if (!log) return undefined;

  const isPlain = isDelimited(log, sample);
  const header = isPlain ? { line: sample.firstLine, cells: log.fields } : logHeader(log);
  const dialect = isPlain ? { delimiter: ' ', quote: '' } : { log };
  return {
    clauses: { ...dialect, ...(comment && { comment }) },
    start: { titles: [], header, headerRows: [], names: log.fields, body: [] },
    opening: { header, skipsRepeats: isPlain },
    notices: [],
    types: logTypes(log),
    nulls: isPlain ? ['-', ...nulls] : undefined,
  };
}
