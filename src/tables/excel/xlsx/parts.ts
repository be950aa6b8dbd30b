// The parts of an .xlsx file that its sheets refer to.
import { posix } from 'node:path';
import { checkRoom } from '../../document/room.js';
import { attributeOf } from '../../xml/nodes.js';
import { XmlScanner, type XmlHandler } from '../../xml/parser/scanner.js';
import type { Archive } from '../archive.js';
import { eachElement } from '../elements.js';
import { builtInDisplay, displayOf, type Display } from '../number-cell.js';

export interface Relationship {
  /** The last word of its type, such as `worksheet`. */
  readonly kind: string;
  readonly part: string;
}

/** A part's relationships, by their id. The empty name stands for the package itself. */
export async function relationshipsOf(archive: Archive, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relationships = new Map<string, Relationship>();
  if (!archive.has(list)) return relationships;
  await eachElement(archive.text(list), archive.source, (name, attributes) => {
    const [id, type, target] = ['Id', 'Type', 'Target'].map((local) => attributeOf(attributes, local));
    if (name !== 'Relationship' || !id || !type || !target) return;
    relationships.set(id, {
      kind: posix.basename(type),
      part: posix.resolve('/', folder, target.replaceAll('\\', '/')).slice(1),
    });
  });
  return relationships;
}

/** What each cell style shows. */
export async function readStyles(archive: Archive, part: string): Promise<Display[]> {
  const formats = new Map<number, Display>();
  const styles: number[] = [];
  await eachElement(archive.text(part), archive.source, (name, attributes, parent) => {
    const id = Number(attributeOf(attributes, 'numFmtId') ?? 0);
    if (parent === 'numFmts') formats.set(id, displayOf(attributeOf(attributes, 'formatCode') ?? ''));
    else if (parent === 'cellXfs' && name === 'xf') styles.push(id);
  });
  return styles.map((id) => formats.get(id) ?? builtInDisplay(id));
}

/** A workbook writes a character that XML cannot hold as `_x000D_`. */
export const unescaped = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;

/** Gathers a string from its runs, without the phonetic guides of East Asian text. */
export class RichText {
  #text = '';
  #inText = false;
  #inGuide = false;

  open(name: string): void {
    if (name === 'rPh' || name === 'r') this.#inGuide = name === 'rPh';
    this.#inText = name === 't' && !this.#inGuide;
  }

  close(): void {
    this.#inText = false;
  }

  text(text: string): void {
    if (this.#inText) this.#text += text;
  }

  take(): string {
    const text = unescaped(this.#text);
    this.#text = '';
    this.#inGuide = false;
    return text;
  }
}

export async function readSharedStrings(archive: Archive, part: string): Promise<string[]> {
  const strings: string[] = [];
  const rich = new RichText();
  let depth = 0;
  let inItem = false;
  const handler: XmlHandler = {
    open({ local }) {
      if (++depth === 2) inItem = local === 'si';
      rich.open(local);
    },
    close() {
      rich.close();
      if (depth-- === 2 && inItem) strings.push(rich.take());
    },
    text: (text) => rich.text(text),
  };
  const scanner = new XmlScanner(handler, archive.source);
  for await (const piece of archive.text(part)) {
    scanner.write(piece);
    checkRoom(scanner.window.offset, scanner.window, "The workbook's list of strings");
  }
  scanner.end();
  return strings;
}
