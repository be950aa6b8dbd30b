import type { Part } from '../format.js';
import { lacksKernel } from './run.js';

/** Passes parts on, and tells which reader gives them and why. `obstacle` is asked once the first has come. */
export async function* explained(
  parts: AsyncIterable<Part>,
  format: string,
  obstacle: () => string | undefined,
  explain: (reader: string, why: string) => void,
): AsyncGenerator<Part> {
  let reader: 'general' | 'kernel' | undefined;
  for await (const part of parts) {
    if (!Array.isArray(part) && reader !== 'kernel') {
      reader = 'kernel';
      explain(`${format} kernel`, 'the rows are in plain notation');
    } else if (!reader) {
      reader = 'general';
      explain(`general ${format} reader`, obstacle() ?? 'the rows read are few, or not in plain notation');
    }
    yield part;
  }
  if (lacksKernel()) explain(`general ${format} reader`, 'dist/kernel.wasm is missing or cannot run here');
}
