import { randomUUID } from 'node:crypto';
import type { CompletedPart, S3Client } from '@aws-sdk/client-s3';
import { S3RowsError, messageOf, throwIfAborted, type Warning } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import { following } from './cancellation.js';
import type { Sdk } from './clients.js';
import { partsOf, type Part } from './contents.js';
import { customerKeyInput, kmsInput } from './encryption.js';
import { strongEtag } from './range.js';
import { request } from './request.js';
import { actionError, failureOf } from './store-errors.js';
import type { ObjectTarget } from './target.js';

interface UploadOptions {
  readonly contentType?: string;
  readonly contentEncoding?: string;
  /** Replace only the version with this ETag. */
  readonly ifMatch?: string;
  readonly overwrite: boolean;
  readonly signal?: AbortSignal;
  warn(warning: Warning): void;
}

/** What `saveFile` stored. */
export type SavedObject = {
  readonly etag: string | null;
  readonly size: bigint;
};

const BYTES_IN_FLIGHT = 32 * 1024 * 1024;
/** The metadata that marks an object as the work of one write. */
const WRITE_ID = 's3rows-write';
/** Joining the parts takes a store longer than any other request. */
const COMPLETION_PATIENCE = 6;

/** One write of one object. */
class Upload {
  readonly #target: ObjectTarget;
  readonly #options: UploadOptions;
  readonly #controller: AbortController;
  readonly #id = randomUUID();
  readonly #object;
  readonly #conditions;

  constructor(target: ObjectTarget, options: UploadOptions) {
    this.#target = target;
    this.#options = options;
    this.#controller = following(options.signal, target.source.closing);
    this.#object = { Bucket: target.bucket, Key: target.key, ...customerKeyInput(target.encryption) };
    this.#conditions = {
      IfMatch: options.ifMatch && strongEtag(options.ifMatch),
      IfNoneMatch: options.overwrite ? undefined : '*',
    };
  }

  async run(contents: Lob): Promise<SavedObject> {
    const parts = partsOf(contents, this.#target.key, this.#controller.signal);
    try {
      const first = (await parts.next()).value!;
      return await (first.last ? this.#putWhole(first.bytes) : this.#putParts(first, parts));
    } finally {
      this.#controller.abort('finished');
      await parts.return();
    }
  }

  #send<Result>(attempt: (client: S3Client, sdk: Sdk, abortSignal: AbortSignal) => Promise<Result>): Promise<Result> {
    const { signal } = this.#controller;
    return request(this.#target, { action: 'save', signal }, (client, sdk) => attempt(client, sdk, signal));
  }

  #attributes(marked: boolean): object {
    const { contentType: ContentType, contentEncoding: ContentEncoding } = this.#options;
    const Metadata = marked ? { [WRITE_ID]: this.#id } : undefined;
    return { ContentType, ContentEncoding, Metadata, ...kmsInput(this.#target.encryption) };
  }

  async #putWhole(Body: Buffer): Promise<SavedObject> {
    const conditional = Object.values(this.#conditions).some(Boolean);
    const input = { ...this.#object, ...this.#attributes(conditional), ...this.#conditions, Body };
    const etag = await this.#commit((client, sdk, abortSignal) =>
      client.send(new sdk.PutObjectCommand(input), { abortSignal }),
    );
    return { etag, size: BigInt(Body.length) };
  }

  async #putParts(first: Part, rest: AsyncIterator<Part, void>): Promise<SavedObject> {
    // Not cancellable: without its reply there would be no id by which to discard the upload.
    const { UploadId } = await request(this.#target, { action: 'save' }, (client, sdk) =>
      client.send(new sdk.CreateMultipartUploadCommand({ ...this.#object, ...this.#attributes(true) })),
    );
    const sending = new Set<Promise<unknown>>();
    const Parts: CompletedPart[] = [];
    let size = 0;
    try {
      for (let part: Part | void = first, number = 1; part; part = (await rest.next()).value, number++) {
        const input = { ...this.#object, UploadId, PartNumber: number, Body: part.bytes };
        size += part.bytes.length;
        const sent: Promise<unknown> = this.#send((client, sdk, abortSignal) =>
          client.send(new sdk.UploadPartCommand(input), { abortSignal }),
        )
          .then(({ ETag }) => (Parts[number - 1] = { PartNumber: number, ETag }))
          .catch((error: unknown) => this.#controller.abort(error))
          .finally(() => sending.delete(sent));
        sending.add(sent);
        while (sending.size * part.bytes.length >= BYTES_IN_FLIGHT) await Promise.race(sending);
        throwIfAborted(this.#controller.signal);
      }
      await Promise.all(sending);
      const input = { ...this.#object, ...this.#conditions, UploadId, MultipartUpload: { Parts } };
      const requestTimeout = this.#target.limits.storeIdleSeconds * 1000 * COMPLETION_PATIENCE;
      const etag = await this.#commit((client, sdk, abortSignal) =>
        client.send(new sdk.CompleteMultipartUploadCommand(input), { abortSignal, requestTimeout }),
      );
      return { etag, size: BigInt(size) };
    } catch (error) {
      this.#controller.abort(error);
      await Promise.all(sending);
      await this.#discard(UploadId);
      throw error;
    }
  }

  /**
   * Sends the request that makes the object appear. If its reply is lost, the next try is refused because of the very
   * object that the first one made. The write's id tells that from another writer's object.
   */
  #commit(
    send: (client: S3Client, sdk: Sdk, abortSignal: AbortSignal) => Promise<{ ETag?: string }>,
  ): Promise<string | null> {
    let inDoubt = false;
    return this.#send(async (client, sdk, abortSignal) => {
      try {
        return (await send(client, sdk, abortSignal)).ETag ?? null;
      } catch (error) {
        const { status = 500, name } = failureOf(error);
        inDoubt ||= status >= 500;
        if (inDoubt && (status === 412 || name === 'NoSuchUpload')) {
          const stored = await client
            .send(new sdk.HeadObjectCommand(this.#object), { abortSignal })
            .catch((cause: unknown) => ((failureOf(cause).status ?? 500) < 500 ? undefined : Promise.reject(cause)));
          if (stored?.Metadata?.[WRITE_ID] === this.#id) return stored.ETag ?? null;
        }
        throw status === 412 ? this.#refusal(inDoubt) : error;
      }
    });
  }

  #refusal(inDoubt: boolean): S3RowsError {
    const reason = this.#options.overwrite
      ? 'its ETag is no longer the one in ifmatch. Read it again.'
      : 'it already exists, and overwrite is false.';
    const doubt = inDoubt ? ' An earlier try got no clear answer, so it may have been saved and replaced since.' : '';
    return actionError(this.#target, 'save', ['precondition_failed', reason + doubt]);
  }

  async #discard(UploadId: string | undefined): Promise<void> {
    const { bucket: Bucket, key: Key } = this.#target;
    try {
      await request(this.#target, { action: 'save', tidying: true }, (client, sdk) =>
        client.send(new sdk.AbortMultipartUploadCommand({ Bucket, Key, UploadId })).catch((error: unknown) => {
          if (failureOf(error).status !== 404) throw error;
        }),
      );
    } catch (error) {
      const detail = `The upload ${UploadId} could not be discarded, and is billed until it is aborted. ${messageOf(error)}`;
      this.#options.warn({ code: 'upload_left_open', detail });
    }
  }
}

/** Stores an object whole or not at all, in bounded memory. A failed or cancelled write leaves no parts behind. */
export const upload = (target: ObjectTarget, contents: Lob, options: UploadOptions): Promise<SavedObject> =>
  target.source.finishing(new Upload(target, options).run(contents));
