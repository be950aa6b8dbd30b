// An object of JSON Lines. Our own reader takes each odd line as a split of its own.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { S3RowsError } from '../../../core/errors.js';
import { Lob } from '../../../core/lob.js';
import type { Batch } from '../../../core/types.js';
import { badRowsWarning } from '../../../tables/cells/faults.js';
import type { Layout, Proof } from '../../../tables/format.js';
import type { Evidence } from '../../../tables/infer/evidence.js';
import { joinEvidence } from '../../../tables/infer/join-evidence.js';
import { fileName } from '../../../tables/input/file-name.js';
import { scanJson } from '../../../tables/json/scan.js';
import type { JsonSpec, PathColumn, ReadContext } from '../../../tables/specs.js';
import { kindOf } from '../../paths/splits.js';
import { refusal } from '../errors.js';
import { jsonShape, type JsonField } from './json-shape.js';
import type { LineColumn, LineObject, LineShape, OddLine, OddLines, OddRow, Sizes, Survey } from './object.js';

export interface JsonSource {
  readonly run: number;
  readonly lob: Lob;
  readonly layout: Layout<JsonSpec>;
  readonly spec: JsonSpec;
  /** Those of the spec. */
  readonly columns: readonly LineColumn[];
  readonly fields: readonly JsonField[];
}

const LINES_A_TURN = 100;

export class JsonObject implements LineObject {
  readonly run: number;
  readonly lob: Lob;
  readonly needsLastLine = false;

  constructor(private readonly source: JsonSource) {
    this.run = source.run;
    this.lob = source.lob;
  }

  shape(checked: Sizes, written = checked): LineShape {
    return jsonShape(this.source.fields, this.source.columns, checked, written);
  }

  async rowsOf(odd: OddLines, context: ReadContext): Promise<OddRow[]> {
    const rows: OddRow[] = [];
    for await (const { at, batch } of this.#scans(odd, false, context)) {
      if (batch.length > 1) throw this.#refusal(at, 'holds several rows');
      if (batch[0]) rows.push({ at, values: batch[0] });
    }
    return rows;
  }

  async survey(odd: OddLines, context: ReadContext): Promise<Survey> {
    let evidence: readonly (Evidence | undefined)[] = [];
    const added = new Map<string | undefined, PathColumn>();
    for await (const { proof } of this.#scans(odd, true, context)) {
      evidence = (proof.evidence ?? evidence).map((next, index) => {
        const before = evidence[index];
        return before && next ? joinEvidence(before, next) : next;
      });
      for (const column of (proof.added ?? []) as readonly PathColumn[]) added.set(column.path, column);
    }
    return { evidence, added: [...added.values()] };
  }

  #refusal({ line }: OddLine, finding: string): S3RowsError {
    const { key } = this.lob.source;
    return refusal(`line ${line} of ${fileName(key)}, which ${finding}`, { key, line });
  }

  async *#scans(
    { lines }: OddLines,
    guesses: boolean,
    outer: ReadContext,
  ): AsyncGenerator<{ at: OddLine; batch: Batch; proof: Proof }> {
    const heard = new Set<string>();
    let badRows = 0;
    const context: ReadContext = {
      ...outer,
      countBadRows: (count) => void (badRows += count),
      warn(warning) {
        if (!heard.has(kindOf(warning))) outer.warn(warning);
        heard.add(kindOf(warning));
      },
    };
    for (const [index, at] of lines.entries()) {
      if (index % LINES_A_TURN === 0) await nextTurn(undefined, { signal: outer.signal });
      const scanned = await this.#scan(at, guesses, context).catch((error: unknown) => {
        const mayGoOn = lines[index + 1]?.line === at.line + 1 && /[{[,:]\s*$/.test(at.text);
        const isMalformed = error instanceof S3RowsError && error.code === 'malformed_file';
        throw isMalformed && mayGoOn ? this.#refusal(at, 'may start a value of several lines') : error;
      });
      if (scanned.proof.outgrown) throw this.#refusal(at, 'nests its values otherwise than the first lines do');
      yield { at, ...scanned };
    }
    if (badRows > 0) outer.warn(badRowsWarning(this.lob.source.key, badRows));
  }

  async #scan(
    { text, line }: OddLine,
    guesses: boolean,
    context: ReadContext,
  ): Promise<{ batch: Batch; proof: Proof }> {
    const { layout, spec, columns } = this.source;
    const guessed = columns.map((column) => guesses && column.guessed);
    const split = { first: false, last: false, line };
    const request = { layout, spec, guessed, conditions: [], split, stored: false };
    const scan = scanJson(Lob.of(`${text}\n`, this.lob.source.key), request, { ...context, explain() {} });
    const batch: Batch = [];
    for (;;) {
      const step = await scan.next();
      if (step.done) return { batch, proof: step.value };
      batch.push(...(step.value as Batch));
    }
  }
}
