import { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import type { S3Client } from '@aws-sdk/client-s3';
import type { Sdk } from './clients.js';
import { addUnsigned, onExchange } from './exchange.js';
import { customerKeyInput } from './encryption.js';
import { escapeKey, type HttpHandler, type Reply, type SendOptions, type SignedRequest } from './http-handler.js';
import { silence } from './network.js';
import { remember } from './remember.js';
import { bucketInput, type ObjectTarget } from './target.js';

export interface Conditions {
  readonly range?: string;
  readonly ifMatch?: string;
  /** Asks for gzip as it is stored, of a store that would unpack it. */
  readonly packed?: boolean;
}

/** A GET that the SDK built and the store took, cut before its key. */
interface Route {
  readonly request: SignedRequest;
  readonly signer: Awaited<ReturnType<S3Client['config']['signer']>>;
}

const MAX_ROUTES = 256;
const ACCEPT_GZIP = { 'accept-encoding': 'gzip' };
const ROUTE_HEADERS = ['host', 'user-agent', 'x-amz-request-payer'];

/** By client, then by bucket. */
const routes = new WeakMap<S3Client, Map<string, Route>>();

/** Other ways of signing, such as a directory bucket's sessions, are left to the SDK. */
async function learnRoute(client: S3Client, { bucket, key }: ObjectTarget, sent: SignedRequest): Promise<void> {
  const { method, protocol, hostname, port, path, headers } = sent;
  const scope = `/${await client.config.region()}/s3/aws4_request,`;
  const keyPath = escapeKey(key);
  if (!headers.authorization?.includes(scope) || !path.endsWith(`/${keyPath}`)) return;
  const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => ROUTE_HEADERS.includes(name)));
  const request = { method, protocol, hostname, port, path: path.slice(0, -keyPath.length), headers: kept };
  const signer = await client.config.signer();
  if (!routes.has(client)) routes.set(client, new Map());
  remember(routes.get(client)!, bucket, { request, signer }, MAX_ROUTES);
}

async function follow(
  { config }: S3Client,
  { request, signer }: Route,
  key: string,
  { range, ifMatch }: Conditions,
  abortSignal: AbortSignal | undefined,
): Promise<Reply> {
  const headers = { ...request.headers, ...(range && { range }), ...(ifMatch && { 'if-match': ifMatch }) };
  const unsigned = { ...request, path: request.path + escapeKey(key), query: {}, headers };
  const signed = await signer.sign(unsigned, { signingDate: new Date(Date.now() + config.systemClockOffset) });
  const handler = config.requestHandler as unknown as HttpHandler;
  return (await handler.handle(signed, { abortSignal })).response;
}

/**
 * One GetObject, whose body the caller must read or destroy. The SDK spends several times more on building a request
 * than on signing it, which shows over many small objects. So once it has read from a bucket, later reads copy that
 * request's address and use only its signer. It still turns every refusal into an error.
 */
export async function getObject(
  client: S3Client,
  sdk: Sdk,
  target: ObjectTarget,
  conditions: Conditions,
  abortSignal: AbortSignal | undefined,
): Promise<Reply> {
  const { bucket, key, versionId, encryption, source, limits } = target;
  const isOwn = source.options.client === undefined;
  const isPlain = encryption.kind !== 'customer' && versionId === undefined && !conditions.packed;
  const route = isPlain ? routes.get(client)?.get(bucket) : undefined;
  const received = route && (await follow(client, route, key, conditions, abortSignal));
  if (received && received.statusCode < 300) return received;

  const command = new sdk.GetObjectCommand({
    ...bucketInput(target),
    ...customerKeyInput(encryption),
    Key: key,
    VersionId: versionId,
    Range: conditions.range,
    IfMatch: conditions.ifMatch,
  });
  if (conditions.packed) addUnsigned(command, ACCEPT_GZIP);
  let reply: Reply | undefined;
  onExchange(command, async (sent, answer) => {
    reply = answer;
    if (isOwn) return answer.statusCode < 300 ? learnRoute(client, target, sent) : undefined;
    // A caller's client has a transport of its own, whose clock stops at the headers.
    const { body } = answer;
    if (body instanceof IncomingMessage) body.setTimeout(limits.storeIdleSeconds * 1000, () => body.destroy(silence()));
  });
  const { Body } = await client.send(command, { abortSignal, received } as SendOptions);
  if (!reply) throw new Error("the client's middleware answered in place of the store");
  return { statusCode: reply.statusCode, headers: reply.headers, body: Body as Readable };
}
