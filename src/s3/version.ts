import type { IncomingHttpHeaders } from 'node:http';

/** One version of an object. */
export interface ObjectVersion {
  readonly etag?: string;
  readonly lastModified?: Date;
  /** Unknown while a reply that states no length has not ended. */
  readonly size?: number;
  readonly contentType?: string;
  readonly contentEncoding?: string;
}

/** What stores over plain files give every object that they did not write themselves. */
const PLACEHOLDER = /^"(?:0*(?:-\d+)?)"$/;
const DIGEST = /^"[\da-f]{32}(?:-\d+)?"$/i;
/** Times have whole seconds, and clocks differ. */
const SETTLING_MILLISECONDS = 2000;

/** Stores differ in whether they quote an ETag, and proxies mark it as weak. */
export const strongEtag = (etag: string): string => `"${etag.replace(/^(?:W\/)?"|"$/g, '')}"`;

/** The ETag of a listing or a header, unless it is empty or a placeholder. */
export function etagOf(text: string | undefined): string | undefined {
  const etag = strongEtag(text ?? '');
  return PLACEHOLDER.test(etag) ? undefined : etag;
}

export function versionOf(headers: IncomingHttpHeaders, size: number | undefined): ObjectVersion {
  const time = Date.parse(headers['last-modified'] ?? '');
  return {
    etag: etagOf(headers.etag),
    lastModified: Number.isNaN(time) ? undefined : new Date(time),
    size,
    contentType: headers['content-type'],
    contentEncoding: headers['content-encoding'],
  };
}

/** A listing has milliseconds, and a header does not. */
const secondOf = ({ lastModified }: ObjectVersion): number | undefined =>
  lastModified && Math.floor(lastModified.getTime() / 1000);

const agree = (first: number | undefined, second: number | undefined): boolean =>
  first === undefined || second === undefined || first === second;

/** An ETag that is no digest may be the same for every version, so the time counts too. */
export function isSameVersion(known: ObjectVersion, seen: ObjectVersion): boolean {
  if (!agree(known.size, seen.size)) return false;
  if (known.etag === undefined) return secondOf(known) === secondOf(seen);
  return known.etag === seen.etag && (DIGEST.test(known.etag) || agree(secondOf(known), secondOf(seen)));
}

/** A text that no other version has. There is none while a write in the same second could leave it unchanged. */
export function versionName(version: ObjectVersion): string | undefined {
  const { etag = '', size, lastModified } = version;
  const isSettled = lastModified !== undefined && Date.now() - lastModified.getTime() > SETTLING_MILLISECONDS;
  return DIGEST.test(etag) || isSettled ? `${etag} ${size} ${secondOf(version)}` : undefined;
}
