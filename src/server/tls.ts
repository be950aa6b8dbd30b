import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { messageOf, S3RowsError } from '../core/errors.js';
import type { ServiceOptions } from './options.js';

export interface Certificate {
  readonly cert: Buffer;
  readonly key: Buffer;
}

/** The certificate of both ports, if there is one. */
export function certificateOf({ tlsCert, tlsKey }: ServiceOptions): Certificate | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined)
    throw new S3RowsError('invalid_configuration', 'TLS needs both --tls-cert and --tls-key.');
  try {
    const certificate = { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) };
    createSecureContext(certificate);
    return certificate;
  } catch (cause) {
    const message = `${tlsCert} and ${tlsKey} must be a certificate and its key in PEM, with no passphrase (${messageOf(cause)}).`;
    throw new S3RowsError('invalid_configuration', message, {}, { cause });
  }
}
