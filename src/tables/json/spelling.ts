import { quoted } from '../../core/errors.js';
import type { CellRow } from '../cells/index.js';
import { looseName } from '../grid/header.js';
import { fileName } from '../input/index.js';
import { isComputed, type PathColumn, type ReadContext } from '../specs.js';
import { memberStep } from './path/syntax.js';
import { isObject, type Json } from './value.js';

/** Watches for a column without PATH that is always null, while the first row has its name in another spelling. */
export class SpellingWatch {
  readonly #suspects: Map<number, { readonly name: string; readonly alike: string }> = new Map();

  constructor(columns: readonly PathColumn[], firstRow: Json) {
    if (!isObject(firstRow)) return;
    columns.forEach((column, index) => {
      const { name, path } = column;
      if (path !== undefined || isComputed(column) || firstRow.has(name)) return;
      const alike = [...firstRow.keys()].find((member) => looseName(member) === looseName(name));
      if (alike !== undefined) this.#suspects.set(index, { name, alike });
    });
  }

  /** Whether the rows still to come can change nothing. */
  get isSettled(): boolean {
    return this.#suspects.size === 0;
  }

  add(rows: readonly CellRow[]): void {
    for (const index of this.#suspects.keys()) {
      if (rows.some(({ cells }) => (cells[index] ?? null) !== null)) this.#suspects.delete(index);
    }
  }

  finish(key: string | undefined, context: ReadContext): void {
    for (const { name, alike } of this.#suspects.values()) {
      const fix = `Write PATH '${`@${memberStep(alike)}`.replaceAll("'", "''")}'.`;
      const detail = `Column ${name} found nothing in ${fileName(key)}. There the name is spelled ${quoted(alike)}. ${fix}`;
      context.warn({ code: 'missing_column', detail });
    }
  }
}
