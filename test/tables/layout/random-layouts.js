// Random tables, and the ways in which programs and people write them down.
import fc from 'fast-check';

const WORDS = 'ash elm oak Ann Tom Mia Oslo Cork Lima grey bolt nut pin cog'.split(' ');
const NAMES = ['id', 'name', 'qty', 'Unit price', 'due', 'ref_no', 'Genus', 'zone', 'B2', 'Größe', 'note', 'who'];
const PHRASES = ['Lee, Ann', 'a;b;c', 'x|y', '8" nail', 'say "hi"', "O'Neil", 'two\nlines', 'big bolt', 'k::v', '#7 a'];
const TITLES = ['Stock report', 'Stock list, north depot, draft', '# Exported: today', 'Run on: Monday; page one', ''];
const NOTES = ['Source: north depot', 'Notes: counted by hand, twice', '# end', 'Page 1 of 1'];

const KINDS = {
  whole: fc.integer({ min: -99, max: 999 }).map(String),
  decimal: fc.integer({ min: 10, max: 9999 }).map((tenths) => (tenths / 10).toFixed(1)),
  date: fc.integer({ min: 10, max: 28 }).map((day) => `2024-03-${day}`),
  code: fc.integer({ min: 10, max: 99 }).map((number) => `K-${number}`),
  word: fc.constantFrom(...WORDS),
  phrase: fc.constantFrom(...WORDS, ...PHRASES),
};

const sometimes = (rare, usual, odds = 4) => fc.oneof({ arbitrary: usual, weight: odds }, rare);
const some = (texts) => sometimes(fc.shuffledSubarray(texts, { minLength: 1 }), fc.constant([]), 2);

/** Every row has its first two values. Any later one may be null. */
export const tables = fc
  .array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 2, maxLength: 6 })
  .chain((kinds) => {
    const cells = kinds.map((kind, at) => (at < 2 ? KINDS[kind] : sometimes(fc.constant(null), KINDS[kind], 9)));
    return fc.record({
      kinds: fc.constant(kinds),
      names: sometimes(
        fc.constant(undefined),
        fc.shuffledSubarray(NAMES, { minLength: kinds.length, maxLength: kinds.length }),
        2,
      ),
      rows: fc.array(fc.tuple(...cells), { minLength: 2, maxLength: 14, size: 'max' }),
    });
  })
  .filter(({ rows, kinds }) => kinds.every((_, at) => rows.some((row) => row[at] !== null)));

export const layouts = fc.record({
  delimiter: fc.constantFrom(',', ',', ';', '\t', '|', '\x01', '::', ' ', 'fixed'),
  quoting: fc.constantFrom('needed', 'needed', 'all', 'single', 'backslash'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  marker: fc.constantFrom('', '', '\\N', 'NULL'),
  titles: some(TITLES),
  notes: some(NOTES),
  repeatsHeader: sometimes(fc.constant(true), fc.constant(false), 9),
});

function fieldWriter({ delimiter, quoting }) {
  const quote = quoting === 'single' ? "'" : '"';
  const isSpecial = (text) => [delimiter, quote, '\n'].some((mark) => text.includes(mark));
  if (quoting === 'backslash')
    return (text) =>
      [...text].map((character) => (`${delimiter[0]}"\n`.includes(character) ? `\\${character}` : character)).join('');
  const isAlways = quoting !== 'needed';
  return (text) => (isAlways || isSpecial(text) ? quote + text.replaceAll(quote, quote + quote) + quote : text);
}

function fixedLines(rows) {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)) + 2);
  return rows.map((row) => row.map((text, at) => text.padEnd(widths[at])).join(''));
}

const isTyped = (kind) => ['whole', 'decimal', 'date'].includes(kind);

/** Whether a layout can hold a table at all. Words with single spaces between them are just text. */
export function suits({ kinds, rows }, { delimiter }) {
  if (delimiter === 'fixed') return !rows.flat().includes('two\nlines');
  return delimiter !== ' ' || (kinds.some(isTyped) && !rows.flat().includes(null));
}

export function write({ kinds, names, rows }, layout) {
  const { delimiter, lineEnd, marker, titles, notes, repeatsHeader } = layout;
  const field = delimiter === 'fixed' ? (text) => text : fieldWriter(layout);
  const missing = (at) => (isTyped(kinds[at]) ? marker : '');
  const fields = [...(names ? [names] : []), ...rows].map((row) =>
    row.map((text, at) => (text === null ? missing(at) : field(text))),
  );
  const lines = delimiter === 'fixed' ? fixedLines(fields) : fields.map((row) => row.join(delimiter));
  if (names && repeatsHeader) lines.splice(2, 0, lines[0]);
  return [...titles, ...lines, ...notes, ''].join(lineEnd);
}
