import { existsSync, readFileSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { unescape } from 'node:querystring';
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { S3RowsError, messageOf } from '../core/errors.js';
import { remember } from './remember.js';
import { proxyFor } from './proxy.js';
import { reusingMemory } from './socket-reads.js';

/** Enough for several queries that each read 64 objects at once. Further requests wait for a socket. */
const MAX_SOCKETS = 256;
const MAX_ROUTES = 256;

/** Starts a request to one store. */
type Route = (options: http.RequestOptions & { readonly path: string }) => http.ClientRequest;

interface Address {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
}

export const silence = (): Error => Object.assign(new Error('The store is silent.'), { code: 'ETIMEDOUT' });

/** AWS_CA_BUNDLE adds to the authorities that Node trusts. Naming any replaces those, so they are named again. */
function trustOf({ AWS_CA_BUNDLE: bundle, NODE_EXTRA_CA_CERTS: extra }: NodeJS.ProcessEnv): SecureContext | undefined {
  if (!bundle) return undefined;
  const ca = [...rootCertificates];
  try {
    ca.push(readFileSync(bundle, 'utf8'));
  } catch (cause) {
    throw new S3RowsError('invalid_configuration', `AWS_CA_BUNDLE cannot be read: ${messageOf(cause)}`, {}, { cause });
  }
  // Node has warned of this one by itself, if it is missing.
  if (extra && existsSync(extra)) ca.push(readFileSync(extra, 'utf8'));
  return createSecureContext({ ca });
}

function authorizationOf({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { 'proxy-authorization': `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}` };
}

/** The sockets of one source, and the way to each store: straight, or through the environment's proxy. */
export class Network {
  readonly #env: NodeJS.ProcessEnv;
  readonly #pool: http.AgentOptions;
  readonly #agents = new Map<string, http.Agent>();
  readonly #routes = new Map<string, Route>();
  #trust: SecureContext | undefined;

  constructor(idleMilliseconds: number, env: NodeJS.ProcessEnv) {
    this.#env = { ...env };
    this.#pool = { keepAlive: true, maxSockets: MAX_SOCKETS, timeout: idleMilliseconds };
  }

  async routeTo({ protocol, hostname, port }: Address): Promise<Route> {
    const origin = `${protocol}//${hostname}${port ? `:${port}` : ''}`;
    const route = this.#routes.get(origin) ?? (await this.#find(new URL(origin)));
    remember(this.#routes, origin, route, MAX_ROUTES);
    return route;
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  async #find(store: URL): Promise<Route> {
    const proxy = proxyFor(store, this.#env);
    if (!proxy) return this.#straight(store);
    if (store.protocol === 'https:') {
      const { Tunnel } = await import('./tunnel.js');
      const create = (): http.Agent => new Tunnel(proxy, { ...this.#pool, secureContext: this.#trusted() });
      return this.#straight(store, this.#agent('tunnel', create));
    }
    const toProxy = this.#straight(proxy);
    const authorization = authorizationOf(proxy);
    return ({ path, headers, ...others }) =>
      toProxy({ ...others, path: store.origin + path, headers: { ...headers, ...authorization } });
  }

  #straight({ protocol, hostname, port }: URL, tunnel?: http.Agent): Route {
    const isSecure = protocol === 'https:';
    const { Agent, request } = isSecure ? https : http;
    const agent = tunnel ?? this.#agent(protocol, () => reusingMemory(new Agent(this.#pool)));
    const secureContext = isSecure ? this.#trusted() : undefined;
    const address = { agent, protocol, host: hostname.replace(/^\[|\]$/g, ''), port, secureContext };
    return (options) => request({ ...address, ...options });
  }

  #agent(name: string, create: () => http.Agent): http.Agent {
    const agent = this.#agents.get(name) ?? create();
    this.#agents.set(name, agent);
    return agent;
  }

  #trusted(): SecureContext | undefined {
    return (this.#trust ??= trustOf(this.#env));
  }
}
