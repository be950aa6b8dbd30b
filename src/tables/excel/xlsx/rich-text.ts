/** A workbook writes a character that XML cannot hold as `_x000D_`. */
export const unescaped = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;

/** Gathers a string from the elements inside its `si` or `is`, without the phonetic guides of East Asian text. */
export class RichText {
  #text = '';
  #inText = false;
  /** The open elements from a guide inward. */
  #guideDepth = 0;

  open(name: string): void {
    if (name === 'rPh' || this.#guideDepth > 0) this.#guideDepth++;
    this.#inText = name === 't' && this.#guideDepth === 0;
  }

  close(): void {
    if (this.#guideDepth > 0) this.#guideDepth--;
    this.#inText = false;
  }

  text(text: string): void {
    if (this.#inText) this.#text += text;
  }

  take(): string {
    const text = unescaped(this.#text);
    this.#text = '';
    return text;
  }
}
