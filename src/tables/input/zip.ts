import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { S3RowsError, messageOf, quoted } from '../../core/errors.js';
import { fileName, sentence } from './file-name.js';

const WORKBOOK_PART = /^(?:\[Content_Types\]\.xml|META-INF\/manifest\.xml)$/;
const NOT_DATA = /\/$|^__MACOSX\/|(?:^|\/)(?:\.DS_Store|Thumbs\.db)$/;

async function* contentsOf(zip: ZipFile, member: Entry): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(member)) {
    // Node has crc32 from 20.15 on.
    checksum = zlib.crc32?.(chunk, checksum) ?? member.crc32;
    yield chunk;
  }
  if (checksum !== member.crc32) throw new Error('wrong checksum');
}

/** The contents of an archive's one file. A workbook is an archive too, and comes as it is. */
export async function* onlyMember(archive: Buffer, key: string | undefined): AsyncGenerator<Uint8Array> {
  const refusal = (code: 'wrong_format' | 'malformed_file', fault: string): S3RowsError =>
    new S3RowsError(code, sentence(`${fileName(key)} is a zip archive ${fault}`), { key });
  try {
    const zip = await yauzl.fromBufferPromise(archive);
    const members: Entry[] = [];
    for await (const entry of zip.eachEntry()) if (!NOT_DATA.test(entry.fileName)) members.push(entry);
    if (members.some((member) => WORKBOOK_PART.test(member.fileName))) return yield archive;
    const [member] = members;
    if (!member || members.length > 1) {
      const names = members.slice(0, 5).map((entry) => quoted(entry.fileName));
      const list = member ? ` (${names.join(', ')})` : '';
      throw refusal('wrong_format', `of ${members.length} files${list}. Store each file as an object of its own.`);
    }
    if (member.isEncrypted()) throw refusal('wrong_format', 'with a password. Store it without one.');
    yield* contentsOf(zip, member);
  } catch (error) {
    if (error instanceof S3RowsError) throw error;
    throw refusal('malformed_file', `that is cut short or damaged (${messageOf(error)}). Store it again.`);
  }
}
