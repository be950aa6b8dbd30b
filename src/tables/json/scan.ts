// JSON tables by the kernel, with the general reader for every record that is not plain.
import { Lob } from '../../core/lob.js';
import { convertRows } from '../cells/index.js';
import type { Part, Proof, ScanContext, ScanRequest } from '../format.js';
import { explained } from '../kernel/explain.js';
import { CAUTIOUS_PACE, EAGER_PACE, type Pace } from '../kernel/pacer.js';
import type { JsonSpec, ReadContext } from '../specs.js';
import { obstacleIn } from './fast/blocks.js';
import { Prover } from './infer/prover.js';
import { jsonSource } from './read.js';

/** The rows of `readJsonTable`, with the same warnings and errors. */
export function scanJsonTable(
  input: Lob,
  spec: JsonSpec,
  context: ReadContext,
  explain: ScanContext['explain'],
  pace = CAUTIOUS_PACE,
): AsyncGenerator<Part> {
  const obstacle = obstacleIn(spec);
  const source = jsonSource(input, spec, { pace: obstacle ? undefined : pace });
  return explained(convertRows(source, spec.columns, context), 'JSON', () => obstacle, explain);
}

/** READ's scan, which proves the layout and the guessed types as the rows go by. */
export async function* scanJson(
  input: Lob,
  request: ScanRequest<JsonSpec>,
  context: ScanContext,
  pace: Pace = request.rows === undefined ? EAGER_PACE : CAUTIOUS_PACE,
): AsyncGenerator<Part, Proof> {
  const { spec, split, stored } = request;
  const obstacle = stored ? obstacleIn(spec) : 'the rows stay in memory';
  // No split may guess at a code page of its own.
  const text = split ? new Lob({ ...input.source, encoding: 'UTF-8' }) : input;
  let first: Prover | undefined;
  let lines: number | undefined;
  const source = jsonSource(text, spec, {
    pace: obstacle ? undefined : pace,
    split,
    prover() {
      const prover = new Prover(request, context);
      first ??= prover;
      return prover;
    },
    onEnd: (line) => (lines = line - (split?.line ?? 1)),
  });
  yield* explained(convertRows(source, spec.columns, context), 'JSON', () => obstacle, context.explain);
  return { ...first?.proof(), lines };
}
