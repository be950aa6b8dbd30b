import type { Lob } from '../core/lob.js';
import type { FormatReader, LayoutRequest } from './format.js';
import type { Findings } from './infer/findings.js';
import { readTable, scanTable } from './readers.js';
import type { ReadContext } from './specs.js';

type Profiler = (input: Lob, context: ReadContext, request: LayoutRequest) => Promise<Findings>;

/** A reader for a format whose head tells too little: it looks at all the rows first, and so never has to guess. */
export function twoPassReader(profile: Profiler): FormatReader {
  return {
    layouts: async (input, request, context) => [{ ...(await profile(input, context, request)), complete: true }],
    async *scan(input, { spec, stored }, context) {
      yield* stored ? scanTable(input, spec, context, context.explain) : readTable(input, spec, context);
      return {};
    },
  };
}
