export { ByteStream } from './byte-stream.js';
export { decodeText, decodeUtf8, readText } from './decode.js';
export { fileName, sentence } from './file-name.js';
export { SIGNATURE_BYTES, binaryFormat, markupFormat, notText } from './sniff.js';
export { unpack, wholeBytes } from './unpack.js';
