import { quoted } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { parseValue } from '../../core/value-text.js';
import { modifyTimeZone } from '../dates/time-zones.js';
import type { FunctionDefinition } from '../definition.js';
import { fail, lazyModule, signature } from '../signature.js';
import { content } from './xml-builders.js';

const scanner = lazyModule(() => import('../../tables/xml/parser/scanner.js'));

/** All the text within one item; null when there is no item. */
function stringValue(xml: string, limits: Limits): string | null {
  if (xml === '') return null;
  let [text, depth, items] = ['', 0, 0];
  const open = (): void => {
    if (depth++ === 0 && ++items > 1)
      fail(`XMLCAST takes one item, but ${quoted(xml)} has several. Pick one with [1].`);
  };
  const handler = { open, close: () => void depth--, text: (piece: string) => void (text += piece) };
  scanner.loaded().scanXml(xml, handler, { limits, fragment: true });
  return text;
}

/** XML Schema's notation of a type, in CAST's. A time with a zone is moved to UTC. */
function inCastNotation(text: string, type: string): string {
  if (type === 'float' || type === 'double') return text.trim().replace(/INF$/, 'Infinity');
  if (type === 'blob' || type === 'varbinary') return text.replace(/\s+/g, '');
  const [, local = '', zone] = /^(.*?)(?:Z|([+-]\d\d:\d\d))?$/.exec(text.trim()) ?? [];
  if (type === 'date') return local;
  if (type !== 'time' && type !== 'timestamp') return text;
  const timestamp = parseValue(type === 'time' ? `1970-01-02T${local}` : local, 'timestamp');
  if (typeof timestamp !== 'string') return local;
  const inUtc = zone ? modifyTimeZone(timestamp, '+0', zone) : timestamp;
  return type === 'time' ? inUtc.slice(11, 19) : inUtc;
}

export const XML_CAST: FunctionDefinition = {
  name: 'XMLCAST',
  syntax: 'XMLCAST(xml AS type) or XMLCAST(x AS xml)',
  doc: "The text within an XML value as a type, in XML Schema's notation; or a value as XML content.",
  example: { sql: "XMLCAST(XMLPARSE(DOCUMENT '<fruit>plum &amp; pear</fruit>') AS string)", result: 'plum & pear' },
  prepare: scanner.prepare,
  signatures: [
    signature(['any'], 'xml', { evaluate: ([value], _, [type = 'string']) => content(value, type) }),
    signature(['any', 'string'], 'string', {
      evaluate: ([xml, type], { limits }) => {
        const text = stringValue(xml, limits);
        return text && inCastNotation(text, type);
      },
    }),
  ],
};
