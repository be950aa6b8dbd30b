// Objects as views in a statement's session.
import type { Lob } from '../../core/lob.js';
import { string } from '../../dialects/spark/text.js';
import { globOf, uriOf, type SparkObjects } from './objects.js';
import type { FileSource, SparkSession } from './session.js';
import { tableOf } from './values.js';

/** Otherwise Spark makes columns of its own from the folders' names. */
const NO_PARTITIONS = { recursiveFileLookup: 'true' };

const URI = '_metadata.file_path';

export interface FileReading extends Omit<FileSource, 'paths' | 'filter'> {
  /** It takes a row's number in its task for its line in the split, so no task may have two splits. */
  readonly countsRowsInTask?: boolean;
}

export class SparkFiles {
  /** Making a view has Spark look up the objects, so the jobs of a statement share it. */
  readonly #views = new Map<string, Promise<string>>();

  constructor(
    private readonly session: SparkSession,
    private readonly objects: SparkObjects,
  ) {}

  /** A SELECT of `run` and the source's columns, from these objects by their runs. */
  async select(lobs: ReadonlyMap<number, Lob>, { countsRowsInTask = false, ...source }: FileReading): Promise<string> {
    const all = [...lobs.values()];
    await this.objects.admit(all, countsRowsInTask);
    const id = JSON.stringify([source, all.map(uriOf)]);
    const creating = this.#views.get(id) ?? this.#create(`files${this.#views.size}`, all, source);
    this.#views.set(id, creating);
    const view = await creating;
    if (lobs.size === 1) return `SELECT ${[...lobs.keys()][0]} AS run, * EXCEPT (uri) FROM ${view}`;
    const rows = [...lobs].map(([run, lob]) => [run, uriOf(lob)]);
    const runs = tableOf({ run: 'integer', uri: 'string' }, rows);
    return `SELECT /*+ BROADCAST(runs) */ run, ${view}.* EXCEPT (uri) FROM ${view} JOIN (${runs}) AS runs ON ${view}.uri = runs.uri`;
  }

  async #create(name: string, lobs: readonly Lob[], source: FileReading): Promise<string> {
    const folder = await this.objects.folderOf(lobs);
    // Spark applies such a filter to its list of files, before it opens any.
    const files = folder
      ? { paths: [folder], filter: `${URI} IN (${lobs.map((lob) => string(uriOf(lob))).join(', ')})` }
      : { paths: [...new Set(lobs.map(globOf))] };
    // Spark copies `_metadata` into each row of text, which costs half as much as reading the row.
    const uri = source.format === 'text' ? 'input_file_name()' : URI;
    await this.session.createView(name, {
      ...source,
      ...files,
      options: { ...source.options, ...NO_PARTITIONS },
      columns: [`${uri} AS uri`, ...source.columns],
    });
    return name;
  }
}
