import type { LocalTable } from './local-table.js';
import type { ObjectName, TableName } from './manifest.js';
import { Fqn, TreeCache, type Node } from './tree-cache.js';

/** What this process knows of a cached table. */
export interface Entry {
  readonly id: string;
  readonly name: TableName;
  readonly bytes: number;
  usedAt: number;
  /** Whether it has reached the shared folder. */
  published: boolean;
  /** Its verified files in the scratch folder, of which the entry is a holder. */
  local?: LocalTable;
  loading?: Promise<void>;
}

const pathOf = ({ endpoint, bucket, key }: ObjectName): Fqn => Fqn.fromElements(endpoint, bucket, ...key.split('/'));

function collect(node: Node<string, Entry>, entries: Entry[]): void {
  entries.push(...node.getData().values());
  for (const child of node.getChildren()) collect(child, entries);
}

/** The entries by endpoint, bucket and the folders of the key, so that a prefix is a few whole subtrees. */
export class TableIndex {
  readonly #tree = new TreeCache<string, Entry>();
  count = 0;
  bytes = 0;

  get(name: ObjectName, id: string): Entry | undefined {
    return this.#tree.get(pathOf(name), id);
  }

  has(entry: Entry): boolean {
    return this.get(entry.name, entry.id) === entry;
  }

  /** The index must have no entry of the same id. */
  add(entry: Entry): Entry {
    this.#tree.put(pathOf(entry.name), entry.id, entry);
    this.#tally([entry], 1);
    return entry;
  }

  delete(entry: Entry): void {
    const path = pathOf(entry.name);
    this.#tree.remove(path, entry.id);
    this.#tally([entry], -1);
    this.#prune(path);
  }

  of(object: ObjectName): Entry[] {
    return [...this.#tree.getData(pathOf(object)).values()];
  }

  /** The entries whose key starts with `prefix`, in any bucket. */
  under(prefix = ''): Entry[] {
    const entries: Entry[] = [];
    for (const node of this.#subtrees(prefix)) collect(node, entries);
    return entries;
  }

  /** Deletes the entries whose key starts with `prefix`, and returns them. */
  deleteUnder(prefix: string): Entry[] {
    const entries = this.under(prefix);
    for (const node of this.#subtrees(prefix)) {
      this.#tree.removeNode(node.getFqn());
      this.#prune(node.getFqn().getParent());
    }
    this.#tally(entries, -1);
    return entries;
  }

  #subtrees(prefix: string): Node<string, Entry>[] {
    const folders = prefix.split('/');
    const start = folders.pop()!;
    return this.#tree
      .getRoot()
      .getChildren()
      .flatMap((endpoint) => endpoint.getChildren())
      .flatMap((bucket) => bucket.getChild(Fqn.fromElements(...folders))?.getChildren() ?? [])
      .filter((node) => node.getFqn().getLastElement()!.startsWith(start));
  }

  #prune(path: Fqn): void {
    for (; this.#tree.isEmpty(path) && this.#tree.removeNode(path); path = path.getParent());
  }

  #tally(entries: readonly Entry[], sign: 1 | -1): void {
    this.count += sign * entries.length;
    for (const { bytes } of entries) this.bytes += sign * bytes;
  }
}
