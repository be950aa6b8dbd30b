import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { S3RowsError, messageOf, quoted } from '../../core/errors.js';
import { fileName, sentence } from './file-name.js';

const WORKBOOK_PART = /^(?:\[Content_Types\]\.xml|META-INF\/manifest\.xml)$/;
const NOT_DATA = /\/$|^__MACOSX\/|(?:^|\/)(?:\.DS_Store|Thumbs\.db)$/;

export interface Contents {
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** The chunks are the archive itself, and no member. */
  readonly isWorkbook?: boolean;
}

const refusal = (key: string | undefined, fault: string): S3RowsError =>
  new S3RowsError('wrong_format', sentence(`${fileName(key)} is a zip archive ${fault}`), { key });

function damage(key: string | undefined, error: unknown): S3RowsError {
  const message = `${fileName(key)} is a zip archive that is cut short or damaged (${messageOf(error)}). Store it again.`;
  return new S3RowsError('malformed_file', sentence(message), { key }, { cause: error });
}

async function* contentsOf(zip: ZipFile, member: Entry, key: string | undefined): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(member)) {
      // Node has crc32 from 20.15 on.
      checksum = zlib.crc32?.(chunk, checksum) ?? member.crc32;
      yield chunk;
    }
    if (checksum !== member.crc32) throw new Error('wrong checksum');
  } catch (error) {
    throw damage(key, error);
  }
}

async function listMembers(archive: Buffer, key: string | undefined): Promise<{ zip: ZipFile; members: Entry[] }> {
  try {
    const zip = await yauzl.fromBufferPromise(archive);
    const members: Entry[] = [];
    for await (const entry of zip.eachEntry()) if (!NOT_DATA.test(entry.fileName)) members.push(entry);
    return { zip, members };
  } catch (error) {
    throw damage(key, error);
  }
}

/** The contents of an archive's one file. A workbook is an archive too, and comes as it is. */
export async function onlyMember(archive: Buffer, key: string | undefined): Promise<Contents> {
  const { zip, members } = await listMembers(archive, key);
  if (members.some((member) => WORKBOOK_PART.test(member.fileName))) return { chunks: [archive], isWorkbook: true };
  const [member] = members;
  if (!member || members.length > 1) {
    const names = members.slice(0, 5).map((entry) => quoted(entry.fileName));
    const list = member ? ` (${names.join(', ')})` : '';
    throw refusal(key, `of ${members.length} files${list}. Store each file as an object of its own.`);
  }
  if (member.isEncrypted()) throw refusal(key, 'with a password. Store it without one.');
  return { chunks: contentsOf(zip, member, key) };
}
