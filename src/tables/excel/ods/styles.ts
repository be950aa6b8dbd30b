import type { XmlAttribute } from '../../xml/parser/names.js';
import type { Display } from '../number-cell.js';

/** An attribute, in whichever of OpenDocument's namespaces it is. */
export const officeAttribute = (attributes: readonly XmlAttribute[], local: string): string | undefined =>
  attributes.find(({ name }) => name.local === local)?.value;

/** What a document's styles say of its sheets and cells. */
export class OdsStyles {
  from1904 = false;
  readonly #hidden = new Set<string | undefined>();
  readonly #formats = new Map<string | undefined, Display>();
  readonly #formatNames = new Map<string | undefined, string>();
  /** The name of the latest style to start. */
  #name: string | undefined;

  /** Hears of each element, in order. */
  note(element: string, attributes: readonly XmlAttribute[], parent: string | undefined): void {
    const value = (local: string): string | undefined => officeAttribute(attributes, local);
    if (element.endsWith('style')) this.#name = value('name');
    if (element === 'style' && value('data-style-name')) this.#formatNames.set(this.#name, value('data-style-name')!);
    else if (element === 'date-style') this.#formats.set(this.#name, 'date');
    else if (element === 'hours' && parent === 'date-style') this.#formats.set(this.#name, 'timestamp');
    else if (element === 'time-style')
      this.#formats.set(this.#name, value('truncate-on-overflow') === 'false' ? 'duration' : 'time');
    else if (element === 'table-properties' && value('display') === 'false') this.#hidden.add(this.#name);
    else if (element === 'null-date') this.from1904 = value('date-value') === '1904-01-01';
  }

  hides(tableStyle: string | undefined): boolean {
    return this.#hidden.has(tableStyle);
  }

  display(cellStyle: string | undefined): Display | undefined {
    return this.#formats.get(this.#formatNames.get(cellStyle));
  }
}
