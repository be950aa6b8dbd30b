// Cuts the lines of a log into fields. A field of `-` is null.
import type { CellRow } from '../cells/cell.js';
import type { Log } from '../specs.js';
import type { Splitter } from '../text/records.js';
import { FIXED_LOGS, isFixedLog } from './fields.js';

const QUOTED_OR_BARE = /"((?:[^"]|"")*)"(?= |$)|([^ ]+)/g;
const LOGGED_TIME = /^\[\d\d\/[^\]]{20,24}\]/;

/**
 * Where the quoted field that opens at some place ends. S3 does not escape the quotes in a user agent. So a quote closes
 * a field only where the next one, if there is any, opens a field.
 */
function closingQuote(line: string, opening: number): number {
  for (let at = line.indexOf('"', opening + 1); at >= 0;) {
    const next = line.indexOf('"', at + 1);
    if (at === line.length - 1 || (line[at + 1] === ' ' && (next < 0 || line[next - 1] === ' '))) return at;
    at = next;
  }
  return line.length;
}

/** The fields between spaces, without the quotes around a text or the brackets around a time. */
function enclosedTokens(line: string): string[] {
  const tokens: string[] = [];
  for (let at = 0, end; at < line.length; at = end + 1) {
    const isTime = line[at] === '[' && LOGGED_TIME.test(line.slice(at, at + 30));
    if (line[at] === '"' || isTime) {
      end = isTime ? line.indexOf(']', at) : closingQuote(line, at);
      tokens.push(line.slice(at + 1, end));
      continue;
    }
    end = line.indexOf(' ', at);
    if (end < 0) end = line.length;
    if (end > at) tokens.push(line.slice(at, end));
  }
  return tokens;
}

function tokensOf(line: string, { format }: Log): string[] {
  if (format === 'w3c_log') {
    if (line.includes('\t')) return line.split('\t');
    return Array.from(line.matchAll(QUOTED_OR_BARE), ([, inner, bare = '']) => inner?.replaceAll('""', '"') ?? bare);
  }
  // A network load balancer's list of protocols, `"h2","http/1.1"`, is one field with its quotes.
  return format === 'nlb_log' || format === 'vpc_flow_log' ? line.trim().split(' ') : enclosedTokens(line);
}

/** `192.0.2.1:80` as two fields. A target that is a function has neither. */
function addressAndPort(token: string): string[] {
  const [, address = token, port = '-'] = /^\[?(.*?)\]?:(\d+|-)$/.exec(token) ?? [];
  return [address, port];
}

const valueOf = (field: string): string | null => (field === '-' || field === '' ? null : field);

export function fieldsOfLine(line: string, log: Log): (string | null)[] {
  const tokens = tokensOf(line, log);
  if (!/^[aen]lb_log$/.test(log.format)) return tokens.map(valueOf);
  const fields: (string | null)[] = [];
  for (const token of tokens) {
    if (log.fields[fields.length + 1]?.endsWith('_port')) fields.push(...addressAndPort(token).map(valueOf));
    else fields.push(valueOf(token));
  }
  return fields;
}

export const namesAfterDirective = (line: string): string[] | undefined =>
  line.startsWith('#Fields:') ? line.slice('#Fields:'.length).trim().split(/\s+/) : undefined;

/** A directive is no comment, though READ's option may be `#`. */
export const isComment = (line: string, mark: string | undefined): boolean =>
  mark !== undefined && mark !== '' && line.startsWith(mark) && !namesAfterDirective(line);

const OTHER_FIELDS = {
  fault: 'names other fields than the first #Fields line does. Store each part of the log as an object of its own.',
};

export function logSplitter(log: Log, comment: string | undefined): Splitter {
  const { format, fields } = log;
  const header = fields.join(' ');
  const least = isFixedLog(format) ? FIXED_LOGS[format].least : fields.length;
  return (text, firstLine) => {
    const lines = text.split('\n');
    const rows: CellRow[] = [];
    for (const [index, record] of lines.entries()) {
      const line = firstLine + index;
      if (format === 'w3c_log' && record.startsWith('#')) {
        if ((namesAfterDirective(record)?.join(' ') ?? header) !== header)
          return { rows, nextLine: line, rest: OTHER_FIELDS };
      } else if (!['', header].includes(record.trim()) && !isComment(record, comment)) {
        const cells = fieldsOfLine(record, log);
        while (cells.length >= least && cells.length < fields.length) cells.push(null);
        rows.push({ line, cells });
      }
    }
    return { rows, nextLine: firstLine + lines.length - 1 };
  };
}
