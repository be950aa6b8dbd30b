// Reads rows from the whole document, with any XPath or XQuery.
import type { Attr, Node } from 'slimdom';
import { throwIfAborted } from '../../core/errors.js';
import type { Cell, CellRow } from '../cells/index.js';
import { checkRoom } from '../document/room.js';
import { isComputed, type XmlColumn, type XmlSpec } from '../specs.js';
import { cellMaker, ITEMS } from './cells.js';
import { DomBuilder, isNode } from './dom.js';
import type { Hints } from './hints.js';
import { XmlScanner, type XmlSource } from './parser/scanner.js';
import { columnPath, rowQuery } from './plan.js';
import { parseSimplePath } from './simple-path.js';
import { bindVariables, compileQuery, prologOf, type Item, type Variables } from './xquery.js';

const PIECE_ROWS = 500;
const LINE = Symbol('line');

type Placed = Node & { [LINE]?: number };

async function buildTree(pieces: AsyncIterable<string>, source: XmlSource, hints: Hints): Promise<Node> {
  const builder = new DomBuilder((element, name, attributes) => {
    (element as Placed)[LINE] = scanner.window.line;
    hints.noteElement(name, attributes);
  });
  const scanner: XmlScanner = new XmlScanner(builder, source);
  let length = 0;
  for await (const piece of pieces) {
    checkRoom((length += piece.length), scanner.window, 'The document, which these paths need whole,');
    scanner.write(piece);
  }
  scanner.end();
  return builder.finish();
}

const parentOf = (item: Item): Node | null =>
  isNode(item) ? (item.parentNode ?? (item as Attr).ownerElement ?? null) : null;

const lineOf = (item: Item): number => (item as Placed)[LINE] ?? (parentOf(item) as Placed | null)?.[LINE] ?? 1;

function cellReader(column: XmlColumn, spec: XmlSpec, variables: Variables): (row: Item) => Cell {
  if (isComputed(column)) return () => null;
  const path = columnPath(column);
  const query = compileQuery(prologOf(spec.query) + path, spec.namespaces);
  const cellOf = cellMaker(column, ITEMS);
  const read = (row: Item): Cell => cellOf(query(row, variables));
  if (!path.startsWith('../') || !parseSimplePath(path.replace(/^\.\.(?:\/\.\.)*/, ''), spec.namespaces ?? {}))
    return read;
  // Searching a row's siblings again for each row would take quadratic time.
  let last: { parent: Node; cell: Cell } | undefined;
  return (row) => {
    const parent = parentOf(row);
    if (!parent) return read(row);
    if (last?.parent !== parent) last = { parent, cell: read(row) };
    return last.cell;
  };
}

/** `pieces` is undefined when the query has no input document. */
export async function* treeRows(
  pieces: AsyncIterable<string> | undefined,
  spec: XmlSpec,
  source: XmlSource & { readonly signal?: AbortSignal },
  hints: Hints,
): AsyncGenerator<CellRow[]> {
  const document = pieces ? await buildTree(pieces, source, hints) : null;
  const variables = {
    ...bindVariables(spec.variables, source.limits),
    ...(spec.inputName && { [spec.inputName]: document }),
  };
  const items = compileQuery(rowQuery(spec), spec.namespaces, false)(document, variables);
  const readers = spec.columns.map((column) => cellReader(column, spec, variables));
  for (let start = 0; start < items.length; start += PIECE_ROWS) {
    throwIfAborted(source.signal);
    yield items
      .slice(start, start + PIECE_ROWS)
      .map((row) => ({ line: lineOf(row), cells: readers.map((read) => read(row)) }));
  }
}
