// The proxy variables, read as the AWS CLI reads them.
import { S3RowsError } from '../core/errors.js';

type Environment = Readonly<Record<string, string | undefined>>;

const isLoopback = (hostname: string): boolean => /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);

const settingOf = (env: Environment, name: string): string => env[name.toLowerCase()] || env[name] || '';

/** An entry covers its subdomains, with or without a dot before it, and may name a port. */
function isExempt({ hostname, port, protocol }: URL, list: string): boolean {
  const bare = hostname.replace(/^\[|\]$/g, '');
  const names = [bare, hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .map((entry) => entry.replace(/^\*?\./, ''))
    .some((entry) => entry === '*' || names.some((name) => name === entry || name.endsWith(`.${entry}`)));
}

/** The proxy for a store's URL, if it has one. */
export function proxyFor(store: URL, env: Environment): URL | undefined {
  const variable = store.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const setting = settingOf(env, variable);
  if (!setting || isExempt(store, settingOf(env, 'NO_PROXY'))) return undefined;
  const text = setting.includes('://') ? setting : `http://${setting}`;
  const proxy = URL.canParse(text) ? new URL(text) : undefined;
  // A proxy on another machine would take this one's loopback for its own.
  if (isLoopback(store.hostname) && !isLoopback(proxy?.hostname ?? '')) return undefined;
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy;
  // The value is not shown, since it may hold a password.
  throw new S3RowsError(
    'invalid_configuration',
    `${variable} must be an http or https URL, such as http://proxy:3128.`,
  );
}
