import { S3RowsError, quoted } from '../../core/errors.js';

/** A Spark Connect server. */
export interface SparkAddress {
  /** `host:port` */
  readonly target: string;
  readonly secure: boolean;
  readonly userId: string;
  /** The token, and the URL's other parameters, as gRPC metadata. */
  readonly headers: Readonly<Record<string, string>>;
}

const URL_FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/((?:;[^;]*)*))?$/i;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/i;
const DEFAULT_PORT = 15002;

/** The URL is not shown, since it may hold a token. */
const invalid = (problem: string): S3RowsError =>
  new S3RowsError('invalid_configuration', `The Spark URL ${problem}, as in sc://host:15002/;use_ssl=true;token=...`);

function parameterOf(text: string): [string, string] {
  const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(text) ?? [];
  try {
    const decoded = decodeURIComponent(value!);
    if (name && /^[ -~]*$/.test(decoded)) return [name.toLowerCase(), decoded];
  } catch {
    // A broken escape is refused like any other malformed parameter.
  }
  throw invalid('takes parameters of the form name=value, in percent-encoded ASCII');
}

/** Reads a connection string as Spark's own clients do. A token goes to another machine only over TLS. */
export function parseSparkUrl(url: string): SparkAddress {
  const [, host, port = DEFAULT_PORT, rest = ''] = URL_FORM.exec(url) ?? [];
  if (!host || Number(port) > 65_535) throw invalid('must name a host and perhaps a port');
  const parameters = Object.fromEntries(rest.split(';').filter(Boolean).map(parameterOf));
  const { use_ssl: ssl = 'false', token, user_id: userId = 's3rows', session_id: session, ...others } = parameters;
  if (session !== undefined) throw invalid(`takes no ${quoted('session_id')}, since each query has its own session`);
  if (!/^(?:true|false)$/i.test(ssl)) throw invalid('takes true or false for use_ssl');
  return {
    target: `${host}:${port}`,
    secure: ssl.toLowerCase() === 'true' || (token !== undefined && !LOOPBACK.test(host)),
    userId,
    headers: token === undefined ? others : { ...others, authorization: `Bearer ${token}` },
  };
}
