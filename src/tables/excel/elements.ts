import type { XmlAttribute } from '../xml/parser/names.js';
import { XmlScanner, type XmlSource } from '../xml/parser/scanner.js';

/** Calls `visit` with each element's name and attributes, and its parent's name. */
export async function eachElement(
  pieces: AsyncIterable<string>,
  source: XmlSource,
  visit: (name: string, attributes: readonly XmlAttribute[], parent: string | undefined) => void,
): Promise<void> {
  const open: string[] = [];
  const scanner = new XmlScanner(
    {
      open({ local }, attributes) {
        visit(local, attributes, open.at(-1));
        open.push(local);
      },
      close: () => void open.pop(),
      text() {},
    },
    source,
  );
  for await (const piece of pieces) scanner.write(piece);
  scanner.end();
}
