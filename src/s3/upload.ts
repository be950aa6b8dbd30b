// A write has two steps: staging brings the bytes to the store unseen, and publishing makes the object appear.
import { randomUUID } from 'node:crypto';
import type { CompletedPart } from '@aws-sdk/client-s3';
import { Lob } from '../core/lob.js';
import { following } from './cancellation.js';
import { withChecksum } from './checksum.js';
import { commit, isConditional, type Write } from './commit.js';
import { partsOf, type Part } from './contents.js';
import { kmsInput } from './encryption.js';
import { WRITE_ID } from './look-up.js';
import { beginUpload, completeUpload, copyParts, discardUpload, objectInput, sendParts } from './multipart.js';
import type { ProcedureContext } from './procedure.js';
import type { ObjectTarget } from './target.js';

export interface UploadOptions {
  /** Left out, the LOB's own. */
  readonly contentType?: string;
  /** Replace only the version with this ETag. */
  readonly ifMatch?: string;
  readonly overwrite: boolean;
  /** Whether contents of one part wait in memory until they are published. Left out, they do. */
  mayHold?(size: number): boolean;
  /** Awaited before any part is sent. */
  onBegin?(uploadId: string): Promise<void>;
  /** Told how many bytes the store has taken. */
  onProgress?(bytes: number): void;
}

/** What `saveFile` stored. */
export type SavedObject = {
  readonly etag: string | null;
  readonly size: bigint;
};

/** An object that no reader sees yet. */
export interface StagedObject {
  readonly target: ObjectTarget;
  /** The open upload that holds the bytes, unless they wait in memory. If it is not published, it must be discarded. */
  readonly uploadId?: string;
  /** Makes the object appear, by one request. */
  publish(signal: AbortSignal): Promise<SavedObject>;
}

type Send = (write: Write) => Promise<string | null>;

/** One write of one object, up to its last request. */
class Upload {
  readonly #controller: AbortController;
  readonly #write: Write;

  constructor(
    private readonly target: ObjectTarget,
    private readonly options: UploadOptions,
    private readonly context: ProcedureContext,
  ) {
    const { ifMatch, overwrite } = options;
    this.#controller = following(context.signal, target.source.closing);
    this.#write = { target, id: randomUUID(), ifMatch, overwrite, signal: this.#controller.signal };
  }

  async stage(contents: Lob): Promise<StagedObject> {
    const { signal } = this.#write;
    const parts = partsOf(contents, this.target.key, signal);
    try {
      // No request reads an empty object, and only a reply shows its type.
      if (contents.source.size === 0) await contents.source.origin?.confirm(signal);
      const first = (await parts.next()).value!;
      const { length } = first.bytes;
      const isHeld = first.last && (length === 0 || (this.options.mayHold?.(length) ?? true));
      return isHeld ? this.#held(first.bytes, contents) : await this.#sent(first, parts, contents);
    } finally {
      this.#controller.abort('finished');
      await parts.return();
    }
  }

  async stageCopy(key: string, size: number): Promise<StagedObject> {
    try {
      const copy = (uploadId: string): Promise<CompletedPart[]> => copyParts(this.#write, uploadId, { key, size });
      return await this.#inParts(this.#attributes({}, true), copy, () => size);
    } finally {
      this.#controller.abort('finished');
    }
  }

  /** To be asked once the first bytes have come: a listed object's type is not known before. */
  #attributes(own: { readonly contentType?: string; readonly contentEncoding?: string }, marked: boolean): object {
    return {
      ContentType: this.options.contentType ?? own.contentType,
      ContentEncoding: own.contentEncoding,
      Metadata: marked ? { [WRITE_ID]: this.#write.id } : undefined,
      ...kmsInput(this.target.encryption),
    };
  }

  #held(Body: Buffer, { source }: Lob): StagedObject {
    const { target } = this;
    const input = { ...objectInput(target), ...this.#attributes(source, isConditional(this.#write)), Body };
    return this.#staged(Body.length, async (write) => {
      const etag = await commit(write, (client, sdk, conditions) =>
        withChecksum(target, client, Body, (checksum) => {
          const command = new sdk.PutObjectCommand({ ...input, ...conditions, ...checksum });
          return client.send(command, { abortSignal: write.signal });
        }),
      );
      this.options.onProgress?.(Body.length);
      return etag;
    });
  }

  #sent(first: Part, rest: AsyncIterator<Part, void>, { source }: Lob): Promise<StagedObject> {
    async function* parts(): AsyncGenerator<Part> {
      for (let part: Part | void = first; part; part = (await rest.next()).value) yield part;
    }
    let size = 0;
    const events = {
      stop: (error: unknown) => this.#controller.abort(error),
      onSent: (bytes: number) => {
        size += bytes;
        this.options.onProgress?.(size);
      },
    };
    const send = (uploadId: string): Promise<CompletedPart[]> => sendParts(this.#write, uploadId, parts(), events);
    return this.#inParts(this.#attributes(source, true), send, () => size);
  }

  async #inParts(
    attributes: object,
    send: (uploadId: string) => Promise<CompletedPart[]>,
    sentBytes: () => number,
  ): Promise<StagedObject> {
    const uploadId = await beginUpload(this.target, attributes);
    try {
      await this.options.onBegin?.(uploadId);
      const parts = await send(uploadId);
      return { ...this.#staged(sentBytes(), (write) => completeUpload(write, uploadId, parts)), uploadId };
    } catch (error) {
      await discard({ target: this.target, uploadId }, this.context);
      throw error;
    }
  }

  #staged(size: number, send: Send): StagedObject {
    const { target, context } = this;
    const { endpoint, bucket, key } = target;
    const publish: StagedObject['publish'] = async (signal) => {
      try {
        return { etag: await send({ ...this.#write, signal }), size: BigInt(size) };
      } finally {
        await context.changed({ endpoint, bucket, key });
      }
    };
    return { target, publish };
  }
}

async function discard({ target, uploadId }: Omit<StagedObject, 'publish'>, context: ProcedureContext): Promise<void> {
  const warning = uploadId === undefined ? undefined : await discardUpload(target, uploadId);
  if (warning) context.warn(warning);
}

/** Brings contents to the store in bounded memory. If it fails or is cancelled, it leaves no parts behind. */
export const stage = (
  target: ObjectTarget,
  contents: Lob,
  options: UploadOptions,
  context: ProcedureContext,
): Promise<StagedObject> => new Upload(target, options, context).stage(contents);

/** The same for the bytes of another object of the bucket, which the store copies. It has the same encryption. */
export const stageCopy = (
  target: ObjectTarget,
  { key, size }: { readonly key: string; readonly size: number },
  options: UploadOptions,
  context: ProcedureContext,
): Promise<StagedObject> => {
  const upload = new Upload(target, options, context);
  return size === 0 ? upload.stage(Lob.of(new Uint8Array())) : upload.stageCopy(key, size);
};

/** Stores an object whole or not at all. */
export function upload(
  target: ObjectTarget,
  contents: Lob,
  options: UploadOptions,
  context: ProcedureContext,
): Promise<SavedObject> {
  async function save(): Promise<SavedObject> {
    const staged = await stage(target, contents, options, context);
    const controller = following(context.signal, target.source.closing);
    try {
      return await staged.publish(controller.signal);
    } catch (error) {
      await discard(staged, context);
      throw error;
    } finally {
      controller.abort('finished');
    }
  }
  return target.source.finishing(save());
}
