import type { z } from 'zod';
import type { Exchange } from './exchange.js';

/** What the OpenAPI document says of a route. */
export interface Operation {
  readonly id: string;
  readonly tag: string;
  readonly summary: string;
  readonly query?: z.ZodObject;
  /** The request headers that it heeds, with what each does. */
  readonly headers?: Readonly<Record<string, string>>;
  /** JSON of a schema, or anything of a media type. */
  readonly body?: z.ZodType | string;
  /** JSON of a schema, `rows` in any format, or anything of a media type. Left out, the reply is 204. */
  readonly reply?: z.ZodType | string;
}

/** A route's one definition, from which both the router and the OpenAPI document are made. */
export interface Route {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** A `{parameter}` comes last and takes the rest of the path. */
  readonly path: string;
  /** It tells nothing of the data: it needs no token, and is served while the service drains. */
  readonly open?: boolean;
  /** It takes no token: its handler checks a replica's signature, and names the caller. */
  readonly signed?: boolean;
  /** It runs a statement, which a stopping service waits less long for than for a transfer. */
  readonly statement?: boolean;
  /** Left out for the console's files and the replicas' own route. */
  readonly operation?: Operation;
  handle(exchange: Exchange): void | Promise<void>;
}
