// The REST routes, by URLs relative to the page, so that the console works under any prefix.
import { parse as parseExactly } from 'lossless-json';
import { askForToken, currentToken } from './token.js';

export interface Column {
  readonly name: string;
  readonly type: string;
}

export interface Warning {
  readonly code: string;
  readonly detail: string;
}

export type Cell = null | string | number | bigint | boolean | readonly Cell[];

export interface Result {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  readonly warnings: readonly Warning[];
}

export interface Listing {
  readonly bucket: string;
  readonly folders: readonly string[];
  readonly objects: readonly { readonly key: string; readonly size: number; readonly lastModified: string }[];
  readonly nexttoken?: string;
}

export interface Description {
  readonly format: string;
  readonly sheets?: readonly string[];
  readonly sql: string;
  readonly warnings: readonly Warning[];
}

export class Problem extends Error {
  readonly code: string;
  /** The place in the SQL. */
  readonly offset?: number;

  constructor({ code, detail, offset }: Warning & { readonly offset?: number }) {
    super(detail);
    this.code = code;
    this.offset = offset;
  }
}

export const problemOf = (error: unknown): Problem =>
  error instanceof Problem ? error : new Problem({ code: 'failed', detail: String(error) });

/** The most of a result that the page takes in. */
const MOST_BYTES = 128 * 1024 * 1024;

/** Makes a request with the token, and asks for one for as long as the service refuses it. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  for (;;) {
    const token = currentToken();
    const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { ...init, headers });
    if (response.status !== 401) return response;
    if (token === currentToken() && !(await askForToken(token ? 'The service refused that token.' : undefined))) {
      return response;
    }
  }
}

async function succeed(path: string, init?: RequestInit): Promise<Response> {
  const response = await request(path, init).catch(() => {
    throw new Problem({ code: 'unreachable', detail: 'The service does not answer. Check that it is running.' });
  });
  if (response.ok) return response;
  const fallback = { code: `status_${response.status}`, detail: `The request failed with status ${response.status}.` };
  throw new Problem({ ...fallback, ...(await response.json().catch(() => ({}))) });
}

function post(path: string, body: unknown, signal?: AbortSignal): Promise<Response> {
  return succeed(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal,
  });
}

export const getJson = async <Reply>(path: string): Promise<Reply> => (await succeed(path)).json();

function brokenOff(error: unknown): never {
  const detail = 'The service broke the result off before its end, so none of it is kept. Its log has the cause.';
  throw error instanceof Problem ? error : new Problem({ code: 'incomplete_result', detail });
}

async function limitedText({ body }: Response): Promise<string> {
  const reader = body!.getReader();
  const decoder = new TextDecoder();
  let text = '';
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    text += decoder.decode(step.value, { stream: true });
    if (text.length <= MOST_BYTES) continue;
    await reader.cancel();
    throw new Problem({ code: 'too_large', detail: 'The result is too large to show. Add a LIMIT, or download it.' });
  }
  return text;
}

const exactNumber = (digits: string): number | bigint => (/^-?\d{16,}$/.test(digits) ? BigInt(digits) : Number(digits));

export async function query(sql: string, signal?: AbortSignal): Promise<Result> {
  const text = await limitedText(await post('v1/query', { sql }, signal)).catch(brokenOff);
  return (/[[,]-?\d{16}/.test(text) ? parseExactly(text, null, exactNumber) : JSON.parse(text)) as Result;
}

export async function exportRows(sql: string, format: string): Promise<Blob> {
  return (await post(`v1/query?format=${format}`, { sql })).blob().catch(brokenOff);
}

export async function describe(
  wanted: { readonly path: string; readonly sheet?: string; readonly sample?: number },
  signal: AbortSignal,
): Promise<Description> {
  return (await post('v1/describe', wanted, signal)).json();
}

export function list(prefix: string, options: { nexttoken?: string; recursive?: boolean } = {}): Promise<Listing> {
  const { nexttoken, recursive } = options;
  const parameters = { prefix, ...(!recursive && { delimiter: '/' }), ...(nexttoken && { nexttoken }) };
  return getJson(`v1/objects?${new URLSearchParams(parameters)}`);
}

/** The key's slashes are escaped too, since a browser would resolve a `..` between them. */
export async function save(key: string, file: File, overwrite: boolean): Promise<void> {
  const headers: Record<string, string> = overwrite ? {} : { 'if-none-match': '*' };
  await succeed(`v1/objects/${encodeURIComponent(key)}`, { method: 'PUT', body: file, headers });
}
