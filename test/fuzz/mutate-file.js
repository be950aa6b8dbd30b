import { gunzipSync, gzipSync, unzipSync, zipSync } from 'fflate';

/** Each character is a byte. */
const MARKS = [
  ...'"\',;|\t\r\n\\<>&{}[]: \0\xff\xc3',
  ...['\r\n', '""', '\xef\xbb\xbf', '\xff\xfe', '\xed\xa0\x80', '\\ud800', '\\u', 'null', '__proto__', '{}', '[]'],
  ...['<a>', '</a>', '<![CDATA[', ']]>', '<!--', '<?x ', '&#0;', '&#x110000;', '&e;', ' xmlns:x=""', ' x:y="1"'],
  '<!DOCTYPE a [<!ENTITY e "&e;">]>',
];

const NUMBERS = ['', '0', '-1', '1e999', '1e-999', '.', '4294967296', '9'.repeat(19), '9'.repeat(50), '0.5', 'NaN'];

const spliced = (text, at, length, part) => text.slice(0, at) + part + text.slice(at + length);

function replaceOne(text, pattern, random, make) {
  const matches = [...text.matchAll(pattern)];
  const match = random.pick(matches);
  return match ? spliced(text, match.index, match[0].length, make(matches)) : text;
}

const CHANGES = [
  (text, at, { pick, below }) => spliced(text, at, below(2), pick(MARKS)),
  (text, at, { pick, below }) => spliced(text, at, 0, pick(MARKS).repeat(1 + below(3000))),
  (text, at, { below }) => spliced(text, at, 1, String.fromCharCode(below(256))),
  (text, at, { pick }) => spliced(text, at, 4, pick(['\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0'])),
  (text, at, { below }) => spliced(text, at, 1 + below(40), ''),
  (text, at) => text.slice(0, at),
  (text, at, { below }) => spliced(text, below(text.length), 0, text.slice(at, at + below(200)).repeat(1 + below(3))),
  (text, _, random) => replaceOne(text, /\d+/g, random, () => random.pick(NUMBERS)),
  (text, _, random) => replaceOne(text, /\w+/g, random, (words) => random.pick(words)[0]),
  (text, _, random) => replaceOne(text, /"[^"]*"/g, random, (values) => random.pick(values)[0]),
  (text, _, random) => replaceOne(text, /<(\w+)[^>]*>[^<]*<\/\1>|<[^>]*\/>/g, random, (tags) => random.pick(tags)[0]),
  (text, _, random) => replaceOne(text, /.*\n/g, random, (lines) => random.pick(lines)[0]),
];

function mutateBytes(bytes, random) {
  let text = Buffer.from(bytes).toString('latin1');
  do text = random.pick(CHANGES)(text, random.below(text.length + 1), random);
  while (random.oneIn(2));
  return Buffer.from(text, 'latin1');
}

function mutateMember(bytes, random) {
  const members = unzipSync(bytes);
  const names = Object.keys(members);
  const cells = names.filter((name) => /sheet|strings|styles|content\.xml|workbook/i.test(name));
  const name = random.pick([...names, ...cells, ...cells]);
  if (random.oneIn(12)) delete members[name];
  else members[name] = mutateBytes(members[name], random);
  return zipSync(members, { mtime: '2024-01-01' });
}

/** A packed file is mostly changed inside, since its checksums would stop nearly every other change. */
export function mutateFile(bytes, random) {
  const magic = bytes.toString('latin1', 0, 2);
  if (random.oneIn(5)) return mutateBytes(bytes, random);
  try {
    if (magic === 'PK') return mutateMember(bytes, random);
    if (magic === '\x1f\x8b') return gzipSync(mutateBytes(gunzipSync(bytes), random), { mtime: 0 });
  } catch {
    // The case's own file is a broken one.
  }
  return mutateBytes(bytes, random);
}
