import { toFqn, type Fqn } from './fqn.js';
import type { TreeCache } from './tree-cache.js';

/**
 * A place in a {@link TreeCache}, with a map of data and named children. It stands for a name, not for contents: once
 * the node is removed or moved it reads as empty, and a write creates it again.
 */
export class Node<Key, Value> {
  readonly #cache: TreeCache<Key, Value>;
  readonly #fqn: Fqn;

  /** @internal */
  constructor(cache: TreeCache<Key, Value>, fqn: Fqn) {
    this.#cache = cache;
    this.#fqn = fqn;
  }

  getFqn(): Fqn {
    return this.#fqn;
  }

  /** Whether the cache has a node of this name. */
  isValid(): boolean {
    return this.#cache.exists(this.#fqn);
  }

  /** The root is its own parent. */
  getParent(): Node<Key, Value> {
    return new Node(this.#cache, this.#fqn.getParent());
  }

  getChildrenNames(): Set<string> {
    return this.#cache.getChildrenNames(this.#fqn);
  }

  getChildren(): Node<Key, Value>[] {
    return [...this.getChildrenNames()].map((name) => new Node(this.#cache, this.#fqn.child(name)));
  }

  /** The descendant at a relative name. */
  getChild(relative: Fqn | string): Node<Key, Value> | undefined {
    return this.#cache.getNode(this.#below(relative));
  }

  hasChild(relative: Fqn | string): boolean {
    return this.#cache.exists(this.#below(relative));
  }

  /** The descendant at a relative name, created if need be. */
  addChild(relative: Fqn | string): Node<Key, Value> {
    this.#cache.put(this.#below(relative), new Map());
    return new Node(this.#cache, this.#below(relative));
  }

  /** Removes a descendant and all below it, and tells whether there was one. */
  removeChild(relative: Fqn | string): boolean {
    return !toFqn(relative).isRoot() && this.#cache.removeNode(this.#below(relative));
  }

  removeChildren(): void {
    for (const name of this.getChildrenNames()) this.#cache.removeNode(this.#fqn.child(name));
  }

  get(key: Key): Value | undefined {
    return this.#cache.get(this.#fqn, key);
  }

  /** Returns the key's previous value. */
  put(key: Key, value: Value): Value | undefined {
    return this.#cache.put(this.#fqn, key, value);
  }

  putAll(data: Iterable<readonly [Key, Value]>): void {
    this.#cache.put(this.#fqn, data);
  }

  /** Returns the key's previous value. */
  remove(key: Key): Value | undefined {
    return this.#cache.remove(this.#fqn, key);
  }

  /** A copy of the data. */
  getData(): Map<Key, Value> {
    return this.#cache.getData(this.#fqn);
  }

  /** A copy of the data's keys. */
  getKeys(): Set<Key> {
    return this.#cache.getKeys(this.#fqn) ?? new Set();
  }

  dataSize(): number {
    return this.getKeys().size;
  }

  /** Removes the data and keeps the children. */
  clearData(): void {
    this.#cache.clearData(this.#fqn);
  }

  #below(relative: Fqn | string): Fqn {
    return this.#fqn.child(...toFqn(relative).elements);
  }
}
