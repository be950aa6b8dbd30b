import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Secrets } from '../../src/connector/secrets.js';
import { S3RowsError } from '../../src/core/errors.js';

const SECRET = "it's a\\secret";
const secrets = new Secrets();
secrets.add(SECRET);

const causeAfterCleaning = (cause) => secrets.clean(new S3RowsError('store_failed', 'Failed.', {}, { cause })).cause;
const shown = (value) => inspect(value, { showHidden: true, depth: null });

test('a cause without a secret is kept as it is', () => {
  const cause = new TypeError('no such rate', { cause: new Error('beneath') });
  expect(causeAfterCleaning(cause)).toBe(cause);
  expect(secrets.clean(cause).cause).toBe(cause);
  expect(causeAfterCleaning(undefined)).toBeUndefined();
});

test.each([
  ['its message', new Error(`bad ${SECRET}`)],
  ['a field', Object.assign(new Error('bad'), { settings: { key: SECRET } })],
  ['its own cause', new Error('bad', { cause: new Error(SECRET) })],
  ['a thrown text', `bad ${SECRET}`],
])('a secret in %s is left out of the cause', (_, cause) => {
  const kept = shown(causeAfterCleaning(cause));
  expect(kept).toContain('bad');
  expect(kept).not.toMatch(/a\\+secret/);
});

test('an error of the SDK keeps its name and status, and loses its request', () => {
  const $metadata = { httpStatusCode: 403, requestId: 'R1' };
  const sdk = Object.assign(new Error('Denied'), { name: 'AccessDenied', $metadata, CanonicalRequest: 'token:T0KEN' });
  Object.defineProperty(sdk, '$response', { value: { headers: { authorization: 'T0KEN' } } });
  const kept = causeAfterCleaning(new Error('outer', { cause: sdk }));
  expect(kept.cause).toMatchObject({ name: 'AccessDenied', message: 'Denied', $metadata });
  expect(shown(kept)).not.toContain('T0KEN');
});

test('a circle of causes ends', () => {
  const circle = new Error('round');
  circle.cause = circle;
  expect(causeAfterCleaning(circle).message).toBe('round');
});
