// What a column's path found, as a cell.
import { isArrayType, leafType } from '../../core/types.js';
import type { Cell, TypedCell } from '../cells/index.js';
import type { XmlColumn } from '../specs.js';
import { escapeText, markupOf, toDom } from './dom.js';
import { attributeOf, saysNil, textOf, XSI_URI } from './nodes.js';
import type { Found } from './simple-path.js';
import { itemText, sequenceMarkup, type Item } from './xquery.js';

/** How one kind of tree gives its items. */
interface ItemForm<Of> {
  cell(item: Of): string | TypedCell | null;
  markup(items: readonly Of[]): string;
}

export const FOUND: ItemForm<Found> = {
  cell(item) {
    if (typeof item === 'string') return item;
    const text = textOf(item);
    return item.attributes.length > 0 && saysNil(attributeOf(item.attributes, 'nil', XSI_URI), text) ? null : text;
  },
  markup: (items) =>
    items.map((item) => (typeof item === 'string' ? escapeText(item) : markupOf(toDom(item)))).join(''),
};

export const ITEMS: ItemForm<Item> = {
  cell: (item) => (typeof item === 'number' ? { kind: 'number', text: String(item) } : itemText(item)),
  markup: sequenceMarkup,
};

/** XML Schema's notations for bytes: hexBinary for varbinary, as in Teiid, and base64Binary for blob. */
export const BYTE_NOTATIONS = {
  varbinary: { encoding: 'hex', stray: /[^\da-f]/i, group: 2 },
  blob: { encoding: 'base64', stray: /[^\da-z+/=]|=[^=]/i, group: 4 },
} as const;

function bytesCell(cell: Cell, type: keyof typeof BYTE_NOTATIONS): Cell {
  if (typeof cell !== 'string') return cell;
  const { encoding, stray, group } = BYTE_NOTATIONS[type];
  const text = cell.replace(/\s+/g, '');
  if (text.length % group === 0 && !stray.test(text)) return text;
  return {
    kind: 'error',
    text: cell,
    problem: `is not ${encoding}. A varbinary is read from hex, and a blob from base64.`,
  };
}

export const isErrorCell = (cell: Cell): boolean => (cell as TypedCell | null)?.kind === 'error';

/** Makes a column's cell from all that its path found. */
export function cellMaker<Of>(column: XmlColumn, form: ItemForm<Of>): (items: readonly Of[]) => Cell {
  const type = leafType(column.type);
  const fallback = column.default ?? null;
  let one: (item: Of) => Cell = form.cell;
  if (type === 'xml') one = (item) => form.markup([item]);
  if (type === 'blob' || type === 'varbinary') one = (item) => bytesCell(form.cell(item), type);
  if (isArrayType(column.type))
    return (items) => (items.length > 0 ? items.map(one) : fallback === null ? null : [fallback]);
  if (type === 'xml') return (items) => (items.length > 0 ? form.markup(items) : fallback);
  return (items) => {
    if (items.length <= 1) return items.length === 1 ? one(items[0]!) : fallback;
    const first = form.cell(items[0]!) ?? '';
    const problem = `is the first of several values. Declare the column as ${type}[], or pick one with [1] in its PATH.`;
    return { kind: 'error', text: typeof first === 'string' ? first : first.text, problem };
  };
}
