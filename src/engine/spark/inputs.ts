// The texts that a table function reads, as relations in Spark.
import { limitError } from '../../core/limits.js';
import type { Lob } from '../../core/lob.js';
import { string } from '../../dialects/spark/text.js';
import { decoderOf } from './encoding.js';
import { refusal } from './errors.js';
import type { SparkStatement } from './statement.js';
import { linesOfObjects, wholeTexts } from './texts.js';
import { tableOf } from './values.js';

export interface Inputs {
  /** Each text by its run, less the empty ones. Left out for the values of a column, which may be any number. */
  readonly lobs?: ReadonlyMap<number, Lob>;
  /** What checking jobs group by: the run, or for the values of a column, nothing. */
  readonly group: string;
  /** A SELECT of `run` and `text`, a row for each text. */
  whole(): Promise<string>;
  /** For objects, a SELECT of `run`, `split` (its first byte), `pos` (the line in the split, from 0) and `text`. */
  lines?(lineEnd: string, trim?: (line: string) => string): Promise<string>;
}

/** The values `k0` of a table of keys. */
export const columnInputs = (table: string): Inputs => ({
  group: '0',
  whole: async () => `SELECT run, k0 AS text FROM ${table} WHERE k0 IS NOT NULL`,
});

export async function objectInputs(
  { files, workspace }: SparkStatement,
  lobs: ReadonlyMap<number, Lob>,
): Promise<Required<Inputs>> {
  const { limits } = workspace.context.session;
  const decode = await decoderOf([...lobs.values()]);
  return {
    lobs,
    group: 'run',
    async whole() {
      const { key } = [...lobs.values()].find(({ source }) => source.size! > limits.documentBytes)?.source ?? {};
      if (key) throw limitError(limits, 'documentBytes', `${key}, which one Spark task would hold whole,`, { key });
      const mark = string('\ufeff');
      const text = `IF(startswith(text, ${mark}), substr(text, 2), text)`;
      return `SELECT run, ${text} AS text FROM (${await wholeTexts(files, lobs, decode('value'))})`;
    },
    async lines(lineEnd, trim = (line) => line) {
      if (lineEnd > '\x7f') throw refusal('a ROW DELIMITER outside ASCII');
      return linesOfObjects(files, lobs, lineEnd, (line) => trim(decode(line)));
    },
  };
}

/** Objects, which the executors read; or else texts that are in this process anyway, such as a literal or a listing. */
export async function inputsOf(statement: SparkStatement, lobs: ReadonlyMap<number, Lob>): Promise<Inputs> {
  if (lobs.size > 0 && [...lobs.values()].every((lob) => statement.objects.has(lob)))
    return objectInputs(statement, lobs);
  const { signal, session } = statement.workspace.context;
  const rows: [number, string][] = [];
  for (const [run, lob] of lobs) {
    const { key, origin, size = Infinity } = lob.source;
    if (origin || size > session.limits.sqlLength)
      throw refusal(
        `${key ?? 'a long text'} as a parameter`,
        { key },
        'Save it, and read it with getTextFile in the query.',
      );
    rows.push([run, await lob.text(signal)]);
  }
  return { lobs, group: 'run', whole: async () => tableOf({ run: 'integer', text: 'string' }, rows) };
}
