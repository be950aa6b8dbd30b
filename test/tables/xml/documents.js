// Generated documents, with few names so that paths often match.
import fc from 'fast-check';

const one = (...values) => fc.constantFrom(...values);
const plain = one('', '1', '2', 'x y', ' ', 'é東');
const text = fc.oneof(
  { arbitrary: plain, weight: 12 },
  one('a&amp;b', '&#65;&#x10FFFF;', '<![CDATA[<&]]>', 'p<!--c-->q', '<?go now?>', 'l\r\nm\r', '>]'),
);
const attributes = fc.oneof(
  { arbitrary: one('', '', ' k="1"', ' k="2"', ' m="x" k="1"'), weight: 8 },
  one(" k='1'", ' k = "a&lt;\tb"', ' p:k="1"', ' xmlns="urn:p"', ' xmlns:p="urn:q"', ' xsi:nil="true"', ' xsi:nil="1"'),
);
const name = one('a', 'a', 'b', 'b', 'c', 'p:a');

/** An element as a function of a seed, so that its copies have the same markup around other text. */
function element(depth) {
  const leaf = fc.array(text, { minLength: 1, maxLength: 3 }).map((texts) => (seed) => texts[seed % texts.length]);
  const children = fc.array(
    fc.tuple(depth > 0 ? element(depth - 1) : leaf, one(1, 1, 1, 2, 4), one('', '', '\n ', 't')),
    { maxLength: 3 },
  );
  const content = children.map(
    (parts) => (seed) =>
      parts
        .map(([child, copies, gap]) => Array.from({ length: copies }, (_, copy) => gap + child(seed + copy)).join(''))
        .join(''),
  );
  return fc.tuple(name, attributes, depth > 0 ? fc.oneof(leaf, content, content) : leaf).map(
    ([tag, given, inside]) =>
      (seed) =>
        inside(seed) === '' && seed % 2 === 0 ? `<${tag}${given}/>` : `<${tag}${given}>${inside(seed)}</${tag}>`,
  );
}

export const xmlDocument = fc.array(fc.tuple(element(2), one(1, 3, 5)), { minLength: 1, maxLength: 3 }).map((parts) => {
  const content = parts.map(([child, copies]) => Array.from({ length: copies }, (_, copy) => child(copy)).join('\n'));
  return `<r k="0" xmlns:p="urn:p" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${content.join('')}</r>`;
});

export const chunkSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 10, max: 600 })), {
  minLength: 1,
  maxLength: 4,
});

export const xmlEdits = fc.array(
  fc.tuple(
    fc.nat(2000),
    fc.nat(3),
    one('', ...'<>/&"\'=:; \n\x01-!x', ']]>', '</a>', '<a>', '<!--', '&#0;', '&e;', ' k="1"'),
  ),
  { maxLength: 2 },
);
