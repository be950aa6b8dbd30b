import { randomUUID } from 'node:crypto';
import type { Lob } from '../core/lob.js';
import { following } from './cancellation.js';
import { withChecksum } from './checksum.js';
import { commit, isConditional, type Write } from './commit.js';
import { partsOf, type Part } from './contents.js';
import { kmsInput } from './encryption.js';
import { WRITE_ID } from './look-up.js';
import { beginUpload, completeUpload, discardUpload, objectInput, sendParts } from './multipart.js';
import type { ProcedureContext } from './procedure.js';
import type { ObjectTarget } from './target.js';

export interface UploadOptions {
  /** Left out, the LOB's own. */
  readonly contentType?: string;
  /** Replace only the version with this ETag. */
  readonly ifMatch?: string;
  readonly overwrite: boolean;
}

/** What `saveFile` stored. */
export type SavedObject = {
  readonly etag: string | null;
  readonly size: bigint;
};

/** One write of one object. */
class Upload {
  readonly #controller: AbortController;
  readonly #write: Write;
  #size = 0;

  constructor(
    target: ObjectTarget,
    private readonly contents: Lob,
    private readonly options: UploadOptions,
    private readonly context: ProcedureContext,
  ) {
    const { ifMatch, overwrite } = options;
    this.#controller = following(context.signal, target.source.closing);
    this.#write = { target, id: randomUUID(), ifMatch, overwrite, signal: this.#controller.signal };
  }

  async run(): Promise<SavedObject> {
    const { target, signal } = this.#write;
    const parts = partsOf(this.contents, target.key, signal);
    try {
      // No request reads an empty object, and only a reply shows its type.
      if (this.contents.source.size === 0) await this.contents.source.origin?.confirm(signal);
      const first = (await parts.next()).value!;
      const etag = await (first.last ? this.#putWhole(first.bytes) : this.#putParts(this.#counted(first, parts)));
      return { etag, size: BigInt(first.last ? first.bytes.length : this.#size) };
    } finally {
      this.#controller.abort('finished');
      await parts.return();
    }
  }

  async *#counted(first: Part, rest: AsyncIterator<Part, void>): AsyncGenerator<Part> {
    for (let part: Part | void = first; part; part = (await rest.next()).value) {
      this.#size += part.bytes.length;
      yield part;
    }
  }

  /** To be asked once the first bytes have come: a listed object's type is not known before. */
  #attributes(marked: boolean): object {
    const { contentType, contentEncoding } = this.contents.source;
    return {
      ContentType: this.options.contentType ?? contentType,
      ContentEncoding: contentEncoding,
      Metadata: marked ? { [WRITE_ID]: this.#write.id } : undefined,
      ...kmsInput(this.#write.target.encryption),
    };
  }

  #putWhole(Body: Buffer): Promise<string | null> {
    const { target, signal } = this.#write;
    const input = { ...objectInput(target), ...this.#attributes(isConditional(this.#write)), Body };
    return commit(this.#write, (client, sdk, conditions) =>
      withChecksum(target, client, Body, (checksum) =>
        client.send(new sdk.PutObjectCommand({ ...input, ...conditions, ...checksum }), { abortSignal: signal }),
      ),
    );
  }

  async #putParts(parts: AsyncIterable<Part>): Promise<string | null> {
    const { target } = this.#write;
    const uploadId = await beginUpload(target, this.#attributes(true));
    try {
      const sent = await sendParts(this.#write, uploadId, parts, (error) => this.#controller.abort(error));
      return await completeUpload(this.#write, uploadId, sent);
    } catch (error) {
      const warning = await discardUpload(target, uploadId);
      if (warning) this.context.warn(warning);
      throw error;
    }
  }
}

/** Stores an object whole or not at all, in bounded memory. A failed or cancelled write leaves no parts behind. */
export function upload(
  target: ObjectTarget,
  contents: Lob,
  options: UploadOptions,
  context: ProcedureContext,
): Promise<SavedObject> {
  const { source, endpoint, bucket, key } = target;
  const saved = source.finishing(new Upload(target, contents, options, context).run());
  return saved.finally(() => context.changed({ endpoint, bucket, key }));
}
