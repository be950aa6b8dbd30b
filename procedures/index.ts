import type { Procedure } from '../src/s3/procedure.js';
import { deleteFile } from './delete-file.js';
import { getFile } from './get-file.js';
import { getFiles } from './get-files.js';
import { getTextFile } from './get-text-file.js';
import { getTextFiles } from './get-text-files.js';
import { list } from './list.js';
import { saveFile } from './save-file.js';

export { deleteFile, getFile, getFiles, getTextFile, getTextFiles, list, saveFile };

/** Every procedure. SQL, REST, the OpenAPI document and the command offer what is here. */
export const PROCEDURES: readonly Procedure[] = [
  getTextFile,
  getFile,
  saveFile,
  deleteFile,
  list,
  getTextFiles,
  getFiles,
];
