/** A fully qualified name: the path of a node in a {@link TreeCache}. Immutable. */
export class Fqn {
  /** The name of the root node, `/`. */
  static readonly ROOT = new Fqn([]);

  /** The names from the root down. */
  readonly elements: readonly string[];

  private constructor(elements: string[]) {
    this.elements = Object.freeze(elements);
  }

  /** Reads `/a/b/c`. Empty names are dropped, so `a//b/` is `/a/b`. */
  static fromString(path: string): Fqn {
    return new Fqn(path.split('/').filter((element) => element !== ''));
  }

  /** Takes each name as it is, even if it is empty or holds a slash. */
  static fromElements(...elements: string[]): Fqn {
    return new Fqn(elements);
  }

  /** The name of a descendant. */
  child(...elements: string[]): Fqn {
    return new Fqn([...this.elements, ...elements]);
  }

  /** The root is its own parent. */
  getParent(): Fqn {
    return new Fqn(this.elements.slice(0, -1));
  }

  /** The node's own name, which the root lacks. */
  getLastElement(): string | undefined {
    return this.elements.at(-1);
  }

  /** The node's depth: 0 for the root. */
  size(): number {
    return this.elements.length;
  }

  isRoot(): boolean {
    return this.size() === 0;
  }

  /** Whether this is below `ancestor`, at any depth. */
  isChildOf(ancestor: Fqn): boolean {
    return this.size() > ancestor.size() && this.isChildOrEquals(ancestor);
  }

  isChildOrEquals(ancestor: Fqn): boolean {
    return ancestor.elements.every((element, index) => element === this.elements[index]);
  }

  equals(other: Fqn): boolean {
    return this.size() === other.size() && this.isChildOrEquals(other);
  }

  toString(): string {
    return `/${this.elements.join('/')}`;
  }
}

export const toFqn = (name: Fqn | string): Fqn => (typeof name === 'string' ? Fqn.fromString(name) : name);
