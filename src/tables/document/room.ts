import { getHeapStatistics } from 'node:v8';
import { S3RowsError } from '../../core/errors.js';
import type { TextWindow } from './text-window.js';

const SURELY_FITS = 4 * 1024 * 1024;
const FULL_HEAP = 0.7;

/**
 * Refuses to hold `length` characters of a document as a tree, past documentBytes or the heap: a tree can take forty
 * times its text, and a full heap ends the process.
 */
export function checkRoom(length: number, window: TextWindow, subject: string): void {
  if (length > window.limits.documentBytes) throw window.tooLarge('documentBytes', subject);
  if (length < SURELY_FITS) return;
  const heap = getHeapStatistics();
  if (heap.used_heap_size < heap.heap_size_limit * FULL_HEAP) return;
  const { key, line, name } = window;
  const message = `${subject} at line ${line} of ${name} does not fit in memory. Use paths that stream, or raise Node's --max-old-space-size.`;
  throw new S3RowsError('limit_exceeded', message, { key, line });
}
