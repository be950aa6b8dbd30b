// Outlines a document, or as much of its start as a request asks for.
import type { Lob } from '../../core/lob.js';
import type { LayoutRequest } from '../format.js';
import type { ReadContext } from '../specs.js';
import { Outline } from './outline.js';
import { xmlText } from './read.js';
import { chooseRows, type RowChoice } from './row-choice.js';

/** So many characters are looked at in any case, since a short list at a document's start may repeat too. */
const LEAST_LENGTH = { sample: 64 * 1024, head: 256 * 1024 };
const HEAD_ROWS = 400;

export interface Survey {
  readonly outline: Outline;
  readonly choice: RowChoice | undefined;
  /** The outline ends with a row, and the document has more. */
  readonly isCut: boolean;
}

const countOf = (choice: RowChoice | undefined): number => choice?.branch?.count ?? 0;

async function surveyAll(pieces: AsyncIterable<string>, outline: Outline, rows: string | undefined): Promise<Survey> {
  for await (const piece of pieces) outline.scanner.write(piece);
  outline.scanner.end();
  return { outline, choice: chooseRows(outline, rows), isCut: false };
}

export async function surveyXml(input: Lob, { options, extent }: LayoutRequest, context: ReadContext): Promise<Survey> {
  const { nulls, rows } = options;
  const source = { key: input.source.key, limits: context.limits, fragment: true };
  const outline = new Outline(source, { nulls });
  if (extent === 'all') return surveyAll(xmlText(input, context), outline, rows);

  const count = extent === 'head' ? HEAD_ROWS : extent;
  const start: string[] = [];
  function cutAt(path: string): Survey {
    const first = new Outline(source, { nulls, until: { path, count } });
    for (const piece of start) first.scanner.write(piece);
    return { outline: first, choice: chooseRows(first, path), isCut: true };
  }

  let nextLook = extent === 'head' ? LEAST_LENGTH.head : LEAST_LENGTH.sample;
  for await (const piece of xmlText(input, context)) {
    outline.scanner.write(piece);
    const { offset } = outline.scanner.window;
    // A start that is too long to keep is no head, and the whole document is outlined.
    if (offset > context.limits.documentBytes / 8) start.length = 0;
    else start.push(piece);
    if (offset < nextLook || start.length === 0) continue;
    nextLook = offset * 1.25;
    const choice = chooseRows(outline, rows);
    if (choice && countOf(choice) > count) return cutAt(choice.path);
  }
  outline.scanner.end();
  const choice = chooseRows(outline, rows);
  const isPastSample = extent !== 'head' && start.length > 0 && countOf(choice) > count;
  return choice && isPastSample ? cutAt(choice.path) : { outline, choice, isCut: false };
}
