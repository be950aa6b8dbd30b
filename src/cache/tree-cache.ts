import { S3RowsError } from '../core/errors.js';
import { Fqn, toFqn } from './fqn.js';
import { Node } from './node.js';

export { Fqn, Node };

/** What a {@link TreeCache} holds for a node. */
export interface Branch<Key, Value> {
  readonly data: Map<Key, Value>;
  readonly children: Map<string, Branch<Key, Value>>;
}

const emptyBranch = <Key, Value>(): Branch<Key, Value> => ({ data: new Map(), children: new Map() });

function childOf<Key, Value>(parent: Branch<Key, Value>, name: string): Branch<Key, Value> {
  if (!parent.children.has(name)) parent.children.set(name, emptyBranch());
  return parent.children.get(name)!;
}

function merge<Key, Value>(from: Branch<Key, Value>, into: Branch<Key, Value>): void {
  for (const [key, value] of from.data) into.data.set(key, value);
  for (const [name, child] of from.children) merge(child, childOf(into, name));
}

/**
 * A tree of nodes in memory, each with a map of data, after Infinispan's TreeCache. A node is named by an {@link Fqn}
 * or by text such as `/a/b/c`. Writes create missing nodes; reads give undefined for them.
 */
export class TreeCache<Key = string, Value = unknown> {
  #root: Branch<Key, Value> | undefined = emptyBranch();

  /** Makes a stopped cache usable again. A new cache has been started. */
  start(): void {
    this.#root ??= emptyBranch();
  }

  /** Drops everything. Any other call then fails until `start`. */
  stop(): void {
    this.#root = undefined;
  }

  /** The maps that hold the tree, from the root down. They are not copies. */
  getCache(): Branch<Key, Value> {
    if (!this.#root) throw new S3RowsError('shutting_down', 'The tree cache is stopped. Call start() first.');
    return this.#root;
  }

  getRoot(): Node<Key, Value> {
    return this.getNode(Fqn.ROOT)!;
  }

  getNode(fqn: Fqn | string): Node<Key, Value> | undefined {
    return this.#find(fqn) && new Node(this, toFqn(fqn));
  }

  exists(fqn: Fqn | string): boolean {
    return this.#find(fqn) !== undefined;
  }

  /** Whether there is no data and no child at a name. */
  isEmpty(fqn: Fqn | string): boolean {
    const branch = this.#find(fqn);
    return !branch?.data.size && !branch?.children.size;
  }

  get(fqn: Fqn | string, key: Key): Value | undefined {
    return this.#find(fqn)?.data.get(key);
  }

  /** A copy of a node's data; empty when there is no such node. */
  getData(fqn: Fqn | string): Map<Key, Value> {
    return new Map(this.#find(fqn)?.data);
  }

  /** A copy of the keys of a node's data. */
  getKeys(fqn: Fqn | string): Set<Key> | undefined {
    const branch = this.#find(fqn);
    return branch && new Set(branch.data.keys());
  }

  /** The names of a node's children; empty when there is no such node. */
  getChildrenNames(fqn: Fqn | string): Set<string> {
    return new Set(this.#find(fqn)?.children.keys());
  }

  /** Sets a key in a node, and returns its previous value. */
  put(fqn: Fqn | string, key: Key, value: Value): Value | undefined;
  /** Copies all the entries of a map or an object into a node. */
  put(fqn: Fqn | string, data: Iterable<readonly [Key, Value]> | Readonly<Record<Key & string, Value>>): void;
  put(fqn: Fqn | string, ...given: [Key, Value] | [object]): Value | undefined {
    if (given.length === 2) {
      const previous = this.get(fqn, given[0]);
      this.#create(fqn).data.set(...given);
      return previous;
    }
    const entries = (Symbol.iterator in given[0] ? given[0] : Object.entries(given[0])) as Iterable<[Key, Value]>;
    const { data } = this.#create(fqn);
    for (const [key, value] of entries) data.set(key, value);
    return undefined;
  }

  /** Removes a key from a node, and returns its previous value. */
  remove(fqn: Fqn | string, key: Key): Value | undefined {
    const previous = this.get(fqn, key);
    this.#find(fqn)?.data.delete(key);
    return previous;
  }

  /** Removes a node's data and keeps its children. */
  clearData(fqn: Fqn | string): void {
    this.#find(fqn)?.data.clear();
  }

  /** Removes a node and all below it, and tells whether it did. The root stays. */
  removeNode(fqn: Fqn | string): boolean {
    const path = toFqn(fqn);
    const parent = this.#find(path.getParent());
    return !path.isRoot() && (parent?.children.delete(path.getLastElement()!) ?? false);
  }

  /**
   * Moves a node and all below it under a new parent, which is created if need be. A node of the same name there is
   * merged with it, and the moved values win. Moving the root or a missing node does nothing.
   *
   * @throws S3RowsError when the new parent is below the node.
   */
  move(fqn: Fqn | string, newParent: Fqn | string): void {
    const [path, parent] = [toFqn(fqn), toFqn(newParent)];
    const branch = this.#find(path);
    if (!branch || path.isRoot() || parent.equals(path) || parent.equals(path.getParent())) return;
    if (parent.isChildOf(path)) {
      throw new S3RowsError('invalid_argument', `${path} cannot be moved to ${parent}, which is below it.`);
    }
    this.removeNode(path);
    merge(branch, this.#create(parent.child(path.getLastElement()!)));
  }

  #find(fqn: Fqn | string): Branch<Key, Value> | undefined {
    let branch: Branch<Key, Value> | undefined = this.getCache();
    for (const name of toFqn(fqn).elements) branch = branch?.children.get(name);
    return branch;
  }

  #create(fqn: Fqn | string): Branch<Key, Value> {
    return toFqn(fqn).elements.reduce(childOf<Key, Value>, this.getCache());
  }
}
