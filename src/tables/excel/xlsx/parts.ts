// The parts of an .xlsx file that its sheets refer to.
import { posix } from 'node:path';
import { attributeOf } from '../../xml/nodes.js';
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
