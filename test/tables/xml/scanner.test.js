import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/core/limits.js';
import { XmlScanner } from '../../../src/tables/xml/parser/scanner.js';
import { edited, outcome, piecesOf, runs } from '../document/tables.js';
import { chunkSizes, xmlDocument, xmlEdits } from './documents.js';

async function scanned(text, sizes = [Infinity], limits = {}) {
  const events = [];
  const handler = {
    open: (name, attributes) =>
      events.push([
        'open',
        name.qualified,
        name.uri,
        attributes.map(({ name, value }) => [name.qualified, name.uri, value]),
      ]),
    close: () => events.push(['close']),
    text: (text) => events.push(['text', text]),
    remark: (data, target) => events.push(['remark', data, target]),
  };
  const scanner = new XmlScanner(handler, { key: 'a.xml', limits: { ...DEFAULT_LIMITS, ...limits } });
  for await (const piece of piecesOf(text, sizes)) scanner.write(piece);
  scanner.end();
  return events;
}

function bySaxes(text) {
  const events = [];
  let depth = 0;
  const addText = (more) => {
    if (events.at(-1)?.[0] === 'text') events.at(-1)[1] += more;
    else if (depth > 0 && more) events.push(['text', more]);
  };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', (tag) => {
    depth++;
    events.push([
      'open',
      tag.name,
      tag.uri,
      Object.values(tag.attributes).map(({ name, uri, value }) => [name, uri, value]),
    ]);
  });
  parser.on('closetag', () => depth-- && events.push(['close']));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (data) => events.push(['remark', data, undefined]));
  parser.on('processinginstruction', ({ target, body }) => events.push(['remark', body, target]));
  try {
    parser.write(text).close();
    return events;
  } catch {
    return { line: parser.line };
  }
}

/** saxes trims a namespace's URI, and lets a local name start with a digit or a dash; XML does neither. */
const SAXES_QUIRK = /xmlns(?::[^=]*)?="(?:\s|[^"]*\s")|:[-\d.]|<\?\w+\?[^>]/;

describe('the XML scanner', () => {
  it('gives the events of saxes, and refuses what saxes refuses, no later than it does', async () => {
    const property = fc.asyncProperty(xmlDocument, xmlEdits, async (document, edits) => {
      const text = edited(document, edits);
      fc.pre(!SAXES_QUIRK.test(text));
      const expected = bySaxes(text);
      if (Array.isArray(expected)) return void expect(await scanned(text)).toEqual(expected);
      const error = await scanned(text).catch((failure) => failure);
      expect(error.code).toBe('malformed_file');
      expect(error.place.line).toBeLessThanOrEqual(expected.line);
    });
    await fc.assert(property, runs(800));
  });

  it('gives the same events or the same error for any chunking', async () => {
    const prolog = fc.constantFrom('', '<?xml version="1.0"?>\r\n', '<!DOCTYPE r [<!ENTITY e "<b>\'</b>"><!-- " -->]>');
    const property = fc.asyncProperty(
      prolog,
      xmlDocument,
      xmlEdits,
      chunkSizes,
      async (start, document, edits, sizes) => {
        const text = edited(start + document, edits);
        expect(await outcome(() => scanned(text, sizes))).toEqual(await outcome(() => scanned(text)));
      },
    );
    await fc.assert(property, runs(400));
  });

  it.each([
    ['<r>\n<v>Ash & Elm</v></r>', 2, 8, '&amp;'],
    ['<r><i><v>1</i></v></r>', 1, 11, 'found </i> where </v> should be'],
    ['<r>\r\n<i>1</i>\r\n<i>2', 3, 5, 'cut off'],
    ['<r><i k="1', 1, 4, 'cut off'],
    ['<r>a\x0Bb</r>', 1, 5, 'U+000B'],
    ['<r>&nbsp;</r>', 1, 4, '&nbsp; is not declared'],
    ['<r><p:i/></r>', 1, 4, 'xmlns:p'],
    ['<r k="1" k="2"/>', 1, 1, 'twice'],
    ['<r/><r/>', 1, 5, 'XMLPARSE(CONTENT'],
    ['id,name\n', 1, 1, 'TEXTTABLE'],
    ['\n{"a": 1}', 2, 1, 'JSONTABLE'],
    ['', 1, 1, 'no root element'],
  ])('places and explains the fault in %j', async (text, line, column, words) => {
    const place = { key: 'a.xml', line, column };
    await expect(scanned(text)).rejects.toMatchObject({
      code: 'malformed_file',
      place,
      message: expect.stringContaining(words),
    });
  });

  it('expands internal entities, markup included, and adds default attributes', async () => {
    const subset =
      '<!ENTITY co "Ash &amp; Elm"><!ENTITY sig "<b>&co;</b>&#33;"><!ATTLIST r by CDATA "&co;" to CDATA #IMPLIED>';
    expect(await scanned(`<!DOCTYPE r [${subset}]><r>&sig;</r>`)).toEqual([
      ['open', 'r', '', [['by', '', 'Ash & Elm']]],
      ['open', 'b', '', []],
      ['text', 'Ash & Elm'],
      ['close'],
      ['text', '!'],
      ['close'],
    ]);
  });

  it('never loads an external entity', async () => {
    const text = '<!DOCTYPE r [<!ENTITY e SYSTEM "chapter.xml">]><r>&e;</r>';
    await expect(scanned(text)).rejects.toThrow('external entity, which is never loaded');
  });

  it.each(['ha', ''])('refuses entities that multiply %j past the limit, before expanding them', async (seed) => {
    const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
    const text = `<!DOCTYPE r [<!ENTITY e0 "${seed}">${levels.join('')}]><r>&e12;</r>`;
    await expect(scanned(text)).rejects.toMatchObject({ place: { limit: 'entityLength' } });
  });

  it('refuses an entity that holds itself', async () => {
    await expect(scanned('<!DOCTYPE r [<!ENTITY a "&b;"><!ENTITY b "&#38;a;">]><r k="&a;"/>')).rejects.toThrow(
      'refers to itself',
    );
  });

  it.each([
    ['xmlDepth', '<a><a><a><a/></a></a></a>'],
    ['fieldLength', '<a>1234</a>'],
    ['fieldLength', '<a k="1234"/>'],
  ])('keeps to the limit %s in %s', async (limit, text) => {
    expect(await scanned(text, [2], { [limit]: 4 })).toContainEqual(['close']);
    await expect(scanned(text, [2], { [limit]: 3 })).rejects.toMatchObject({ place: { limit } });
  });
});
