// A light tree, for the rows of a streamed document.
import type { XmlAttribute, XmlName } from './parser/names.js';

export const XSI_URI = 'http://www.w3.org/2001/XMLSchema-instance';

export interface XmlElement {
  readonly name: XmlName;
  readonly attributes: readonly XmlAttribute[];
  readonly children: readonly XmlNode[];
}

/** A comment, or with a target a processing instruction. */
interface XmlRemark {
  readonly name?: undefined;
  readonly data: string;
  readonly target?: string;
}

export type XmlNode = string | XmlElement | XmlRemark;

export const isElement = (node: XmlNode): node is XmlElement => typeof node !== 'string' && node.name !== undefined;

export function attributeOf(attributes: readonly XmlAttribute[], local: string, uri = ''): string | undefined {
  for (const { name, value } of attributes) if (name.local === local && name.uri === uri) return value;
  return undefined;
}

/** Whether an `xsi:nil` attribute's value makes its element null. */
export const saysNil = (value: string | null | undefined, text: string): boolean =>
  value === 'true' || (value === '1' && text === '');

/** All the text within an element. */
export function textOf({ children }: XmlElement): string {
  let text = '';
  for (const child of children) {
    if (typeof child === 'string') text += child;
    else if (child.name !== undefined) text += textOf(child);
  }
  return text;
}
