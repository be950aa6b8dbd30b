// A web page can make a browser call any address, and can point its own name at 127.0.0.1. These checks refuse both.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { quoted, S3RowsError } from '../core/errors.js';
import type { RouterOptions } from './options.js';

const LOOPBACK = /^(?:(?:.+\.)?localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|::1|\[::1\])$/i;

/** Whether an address or a host name always means this machine. */
export const isLoopback = (host: string | undefined): boolean => host !== undefined && LOOPBACK.test(host);

const hostName = (host: string): string => host.replace(/:\d*$/, '').toLowerCase();

export function checkHost({ headers, socket }: IncomingMessage, { allowedHosts = [] }: RouterOptions): void {
  if (allowedHosts.length === 0 && !isLoopback(socket.localAddress)) return;
  const name = hostName(headers.host ?? 'localhost');
  if (isLoopback(name) || allowedHosts.some((allowed) => allowed === '*' || hostName(allowed) === name)) return;
  const message = `The service does not answer to the Host ${quoted(name)}. If that name is yours, add it with --allow-host.`;
  throw new S3RowsError('forbidden', message);
}

function isOwnOrigin(origin: string, host: string | undefined): boolean {
  return URL.canParse(origin) && new URL(origin).host === host?.toLowerCase();
}

/** Refuses a call from another site's page, or lets the page read the reply if its origin is allowed. */
export function checkOrigin({ headers }: IncomingMessage, response: ServerResponse, options: RouterOptions): void {
  const { origin, host, 'sec-fetch-site': site } = headers;
  if (origin !== undefined && options.allowedOrigins?.includes(origin)) {
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', '*');
    return;
  }
  const isForeignSite = site === 'cross-site' || site === 'same-site';
  if (!isForeignSite && (origin === undefined || isOwnOrigin(origin, host))) return;
  const page = origin === undefined ? 'another site' : `the Origin ${quoted(origin)}`;
  throw new S3RowsError('forbidden', `A page of ${page} may not call this service. --allow-origin permits it.`);
}
