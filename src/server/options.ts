import type { IncomingMessage } from 'node:http';
import type { Caller } from '../core/caller.js';

/** A bearer token, and the caller who presents it. */
export interface Token extends Caller {
  readonly token: string;
}

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

/** The settings of the REST routes and the console. */
export interface RouterOptions {
  /** A bearer token with every role; by default `S3ROWS_TOKEN`. */
  readonly token?: string;
  /** Tokens with their own names and roles; by default `S3ROWS_TOKENS`. */
  readonly tokens?: readonly Token[];
  /** Names the caller of a request in place of the tokens, or gives undefined to refuse it. */
  authenticate?(request: IncomingMessage): Caller | undefined | Promise<Caller | undefined>;
  /** Host names to answer to beside the loopback ones; `*` is any. */
  readonly allowedHosts?: readonly string[];
  /** Origins, such as `https://app.example.com`, whose pages may call the routes. */
  readonly allowedOrigins?: readonly string[];
  /** How long a client may stall its upload or download; by default 300. */
  readonly clientIdleSeconds?: number;
  /** The least level of the JSON log on standard error; by default `info`. */
  readonly logLevel?: (typeof LOG_LEVELS)[number];
}

/** The settings of the service that `s3rows serve` runs. */
export interface ServiceOptions extends RouterOptions {
  readonly host?: string;
  readonly port?: number;
  /** The port of PostgreSQL's protocol, which is off without it. */
  readonly pgPort?: number;
  /** The paths of a certificate and its key in PEM, for TLS on both ports. */
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  /** How long requests may go on after the service is told to stop. Left out, statements get less than transfers. */
  readonly drainSeconds?: number;
  /** The URL of the replicas' Redis; by default `S3ROWS_CLUSTER`. */
  readonly cluster?: string;
  /** What the replicas sign with; by default `S3ROWS_CLUSTER_SECRET`. */
  readonly clusterSecret?: string;
  /** Where the other replicas reach this one; by default `S3ROWS_ADVERTISE_URL`, or else where it listens. */
  readonly advertiseUrl?: string;
  /** How long a replica may be silent before the others go on without it. */
  readonly leaseSeconds?: number;
}

/**
 * `drainSeconds` leaves time to abort uploads within the ten seconds that Docker waits. `statementDrainSeconds` leaves
 * time to kill a statement's process within two.
 */
export const DEFAULTS = {
  host: '127.0.0.1',
  port: 8080,
  drainSeconds: 8,
  statementDrainSeconds: 1,
  clientIdleSeconds: 300,
  leaseSeconds: 5,
} as const;
