import type { PieceParser } from '../document/pump.js';
import type { XmlAttribute, XmlName } from '../xml/parser/names.js';
import { XmlScanner, type XmlHandler, type XmlSource } from '../xml/parser/scanner.js';

/** Turns a sheet's XML into rows as it arrives. A format says what its elements mean. */
export abstract class XmlRows<Row> implements XmlHandler, PieceParser<Row> {
  protected readonly rows: Row[] = [];
  readonly #scanner: XmlScanner;

  constructor(protected readonly source: XmlSource) {
    this.#scanner = new XmlScanner(this, source);
  }

  abstract open(name: XmlName, attributes: readonly XmlAttribute[]): void;
  abstract close(): void;
  abstract text(text: string): void;

  write(piece: string): void {
    this.#scanner.write(piece);
  }

  end(): void {
    this.#scanner.end();
  }

  take(): Row[] {
    return this.rows.splice(0);
  }
}
