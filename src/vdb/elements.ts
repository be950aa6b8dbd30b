import { createRequire } from 'node:module';
import { faultAt, type Fault } from './model.js';
import { fillPlaceholders, type Environment } from './placeholders.js';

/** An XML element that knows its line. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
  readonly fault: Fault;
  text: string;
  /** The line on which the text starts. */
  readonly textLine: number;
}

/** The root element, with the placeholders of its attributes filled. saxes is used for its line numbers. */
export function parseElements(xml: string, file: string, env: Environment): Element {
  const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof import('saxes');
  const parser = new SaxesParser();
  const open: Element[] = [];
  let root: Element | undefined;
  let fault = faultAt(file, 1);
  const addText = (text: string): void => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  parser.on('opentagstart', () => (fault = faultAt(file, parser.line - Number(parser.column === 0))));
  parser.on('opentag', ({ name, attributes: written }) => {
    const own = Object.entries(written).filter(([attribute]) => !/^(?:xmlns|xsi:)/.test(attribute));
    const attributes = Object.fromEntries(
      own.map(([attribute, value]) => [attribute, fillPlaceholders(value, env, () => fault)]),
    );
    const element = { name, attributes, children: [], fault, text: '', textLine: parser.line };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (comment) => addText(comment.replace(/[^\n]/g, '')));
  parser.on('error', ({ message }) => {
    throw faultAt(file, parser.line)(`The XML is malformed: ${message.replace(/^\d+:\d+: /, '')}`);
  });
  parser.write(xml).close();
  return root!;
}
