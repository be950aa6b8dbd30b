import { S3RowsError } from '../../core/errors.js';
import { Lob } from '../../core/lob.js';

type Contents = Lob | string | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string> | null;
type Input = Contents | { readonly file: Contents };

/** What a table function reads: the output of `getTextFile` or `getFile`, its `file`, text, bytes or a stream. Null has no rows. */
export type TableInput = Input | PromiseLike<Input>;

const refusal = (what: string): S3RowsError =>
  new S3RowsError(
    'invalid_argument',
    `A table function reads a procedure's output, a string, bytes or a stream of them, not ${what}.`,
  );

async function* bytesOf(stream: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  // A chunk of text may end between the two halves of a character.
  let half = '';
  for await (const chunk of stream) {
    if (typeof chunk === 'string') {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(half ? text.slice(0, -1) : text);
    } else if (chunk instanceof Uint8Array) yield Buffer.from(chunk);
    else throw refusal(`a stream of ${typeof chunk}s`);
  }
}

function contentsLob(contents: Contents): Lob | null {
  if (contents === null || contents instanceof Lob) return contents;
  if (typeof contents === 'string' || contents instanceof Uint8Array) return Lob.of(contents);
  if (contents instanceof ArrayBuffer) return Lob.of(new Uint8Array(contents));
  if (typeof contents !== 'object') throw refusal(contents === undefined ? 'undefined' : `a ${typeof contents}`);
  if (!(Symbol.asyncIterator in contents))
    throw refusal(Array.isArray(contents) ? 'an array' : 'an object with no file');
  return new Lob({ type: 'blob', readOnce: true, open: () => bytesOf(contents) });
}

/** The input as a LOB. `encoding` is that of its bytes, and so means nothing for a string. */
export async function inputLob(input: TableInput, encoding: string | undefined): Promise<Lob | null> {
  const given = await input;
  const contents = typeof given === 'object' && given !== null && 'file' in given ? given.file : given;
  const lob = contentsLob(contents);
  if (!lob || encoding === undefined || typeof contents === 'string') return lob;
  return new Lob({ ...lob.source, encoding, open: (signal) => lob.stream(signal) });
}
