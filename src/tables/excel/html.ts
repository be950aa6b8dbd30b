// The HTML tables that web applications hand out as .xls. The `xlsx` package leaves most entities as they are written,
// and runs cells without an end tag together.
import type { Cell, CellRow } from '../cells/index.js';
import { MOST_COLUMNS } from './range.js';
import { damagedWorkbook, type Workbook } from './workbook.js';

/** The names of U+00A0 to U+00FF, in order. */
const LATIN_1 =
  'nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute micro ' +
  'para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil ' +
  'Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave ' +
  'Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml ' +
  'igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute ' +
  'thorn yuml';
const OTHERS =
  '&amp <lt >gt "quot \'apos €euro –ndash —mdash ‘lsquo ’rsquo ‚sbquo “ldquo ”rdquo „bdquo •bull …hellip ™trade ' +
  '‰permil −minus ŒOElig œoelig ŠScaron šscaron ŸYuml';
const ENTITIES = new Map([
  ...LATIN_1.split(' ').map((name, index) => [name, String.fromCharCode(0xa0 + index)] as const),
  ...OTHERS.split(' ').map((entry) => [entry.slice(1), entry[0]!] as const),
]);
const TOKEN =
  /<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1\s*>|$)|<(\/?)([a-z!?][^\s/<>]*)((?:[\s/][^<>]*)?)>|[^<]+|</gi;

const decoded = (text: string): string =>
  text.replace(
    /&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z\d]{2,8}));/gi,
    (written, number: string | undefined, name: string) => {
      if (number === undefined) return ENTITIES.get(name) ?? written;
      return Number(`0${number}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${number}`)) : written;
    },
  );

const spanOf = (attributes: string, pattern: RegExp): number => Math.max(1, Number(pattern.exec(attributes)?.[1] ?? 1));

class HtmlTable {
  readonly rows: { line: number; cells: Cell[] }[] = [];
  /** The open cell's text. */
  text: string | undefined;
  #column = 0;
  #width = 1;
  /** For each column, the last row that a cell from above reaches. */
  readonly #covered: number[] = [];

  startRow(): void {
    this.endCell();
    this.rows.push({ line: this.rows.length + 1, cells: [] });
    this.#column = 0;
  }

  /** Gives false when the cell lies past a sheet's last column. */
  startCell(attributes: string): boolean {
    if (this.rows.length === 0) this.startRow();
    this.endCell();
    while ((this.#covered[this.#column] ?? 0) >= this.rows.length) this.#column++;
    this.#width = spanOf(attributes, /\bcolspan\s*=\s*["']?(\d{1,4})/i);
    const bottom = this.rows.length - 1 + spanOf(attributes, /\browspan\s*=\s*["']?(\d{1,5})/i);
    for (let index = 0; index < this.#width && bottom > this.rows.length; index++)
      this.#covered[this.#column + index] = bottom;
    this.text = '';
    return this.#column < MOST_COLUMNS;
  }

  endCell(): void {
    if (this.text === undefined) return;
    const { cells } = this.rows.at(-1)!;
    cells[this.#column] = decoded(this.text.replace(/ +/g, ' ').replace(/ ?\n ?/g, '\n')).trim() || null;
    this.#column += this.#width;
    this.text = undefined;
  }
}

/** Each table of a page as a sheet. Its cells are text, which the columns' types convert. */
export function openHtml(html: string, key: string | undefined): Workbook {
  const tables: HtmlTable[] = [];
  const open: HtmlTable[] = [];
  for (const [token, , closing, written, attributes = ''] of html.matchAll(TOKEN)) {
    const tag = written?.toLowerCase();
    const table = open.at(-1);
    if (tag === 'table' && !closing) tables.push(open[open.push(new HtmlTable()) - 1]!);
    else if (!table) continue;
    else if (tag === 'table') open.pop()!.endCell();
    else if (closing && (tag === 'tr' || tag === 'td' || tag === 'th')) table.endCell();
    else if (tag === 'tr') table.startRow();
    else if (tag === 'td' || tag === 'th') {
      if (!table.startCell(attributes)) throw damagedWorkbook(key, 'a row of its HTML has too many cells');
    } else if (table.text === undefined) continue;
    else if (tag === 'br' || (closing && (tag === 'p' || tag === 'div' || tag === 'li'))) table.text += '\n';
    else if (token === '<' || token[0] !== '<') table.text += token.replace(/[\t\n\r]/g, ' ');
  }
  if (open.length > 0) throw damagedWorkbook(key, 'its HTML ends inside a table');
  return tables.map(({ rows }, index) => ({
    name: `Table ${index + 1}`,
    visible: true,
    from1904: false,
    async *rows(): AsyncGenerator<CellRow[]> {
      yield rows;
    },
  }));
}
