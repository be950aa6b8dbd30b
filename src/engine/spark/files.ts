// Objects as views in a statement's session.
import type { Lob } from '../../core/lob.js';
import { globOf, uriOf, type SparkObjects } from './objects.js';
import type { FileSource, SparkSession } from './session.js';
import { tableOf } from './values.js';

/** Otherwise Spark makes columns of its own from the folders' names. */
const NO_PARTITIONS = { recursiveFileLookup: 'true' };

export class SparkFiles {
  /** Making a view has Spark look up each object, so the jobs of a statement share it. */
  readonly #views = new Map<string, Promise<string>>();

  constructor(
    private readonly session: SparkSession,
    private readonly objects: SparkObjects,
  ) {}

  /** A SELECT of `run` and the source's columns, from these objects by their runs. */
  async select(lobs: ReadonlyMap<number, Lob>, source: Omit<FileSource, 'paths'>): Promise<string> {
    await this.objects.admit([...lobs.values()]);
    const view = await this.#view({
      ...source,
      paths: [...new Set([...lobs.values()].map(globOf))],
      options: { ...source.options, ...NO_PARTITIONS },
      columns: ['_metadata.file_path AS uri', ...source.columns],
    });
    if (lobs.size === 1) return `SELECT ${[...lobs.keys()][0]} AS run, * EXCEPT (uri) FROM ${view}`;
    const rows = [...lobs].map(([run, lob]) => [run, uriOf(lob)]);
    const runs = tableOf({ run: 'integer', uri: 'string' }, rows);
    return `SELECT /*+ BROADCAST(runs) */ run, ${view}.* EXCEPT (uri) FROM ${view} JOIN (${runs}) AS runs ON ${view}.uri = runs.uri`;
  }

  #view(source: FileSource): Promise<string> {
    const id = JSON.stringify(source);
    const name = `files${this.#views.size}`;
    const view = this.#views.get(id) ?? this.session.createView(name, source).then(() => name);
    this.#views.set(id, view);
    return view;
  }
}
