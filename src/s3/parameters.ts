// The parameters that several procedures have. A message here follows the parameter's name in an error.
import { z } from 'zod';

/** Empty text is refused rather than passed over: an empty accesskey must not mean the configured one. */
export const text = (): z.ZodString => z.string().min(1, 'cannot be empty');

/** Text that goes into an HTTP header. */
export const headerText = (): z.ZodString => text().regex(/^[ -~]{0,1024}$/, 'must be one short line of ASCII');

const optional = (description: string): z.ZodOptional<z.ZodString> => text().optional().meta({ description });

const secret = (description: string): z.ZodOptional<z.ZodString> =>
  text().optional().meta({ description, format: 'password' });

export const name = text().meta({ description: "The object's key, taken literally." });
export const bucket = optional('The bucket, in place of the configured one.');
export const region = optional("The bucket's region, in place of the configured one.");
export const accesskey = secret('An access key id, in place of the configured credentials.');
export const secretkey = secret('The secret of accesskey.');
export const sessiontoken = secret('The session token of a temporary accesskey.');
export const encryption = optional('AES256 for SSE-C, aws:kms for SSE-KMS, or none.');
export const encryptionkey = secret("For SSE-C, 32 bytes in base64 or 32 characters; for SSE-KMS, the key's id.");
export const encoding = optional("The text's encoding, by its IANA or Java name. Left out, it is worked out.");
export const versionid = optional("The version's id, in a bucket that keeps versions. Left out, the current one.");

const endpoint = optional("The object's whole URL, in place of the one made from bucket and name.");
const pattern = text().meta({ description: 'A glob: * and ? match within a folder, ** across folders.' });
const stream = z.boolean().default(false).meta({ description: 'The file can be read once, and stays off the disk.' });

/** How the signature of every procedure for one object begins. */
export const ONE_OBJECT = { name, bucket, region, endpoint, accesskey, secretkey };

/** The same for the objects that match a glob. */
export const MANY_OBJECTS = { pattern, bucket, region, accesskey, secretkey };

/** How the signature of every reading procedure goes on. */
export const READING = { encryption, encryptionkey, stream };
