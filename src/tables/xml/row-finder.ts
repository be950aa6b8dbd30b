// Follows the row path through a stream of tags, and keeps only what the columns can ask for.
import type { Cell } from '../cells/index.js';
import type { TextWindow } from '../document/text-window.js';
import type { XmlElement, XmlNode } from './nodes.js';
import type { XmlAttribute, XmlName } from './parser/names.js';
import { XmlScanner, type XmlHandler, type XmlSource } from './parser/scanner.js';
import type { StreamPlan } from './plan.js';
import { hasName, passes, type Step } from './simple-path.js';

/** An element that is a row, or holds or may hold rows. */
export interface Frame extends XmlElement {
  /** All of them if it is `whole`; otherwise those that a column's path through an ancestor names. */
  readonly children: XmlNode[];
  readonly parent: Frame | undefined;
  /** The element's number in the document, and the characters before it. */
  readonly number: number;
  readonly offset: number;
  /** A bit for each step of the row path that its children can match. */
  readonly steps: number;
  readonly whole: boolean;
  /** Whether it joins its parent's children when it ends. */
  readonly joins: boolean;
  /** For each step with a position, its children that have passed. */
  counts: number[] | undefined;
  /** The characters of the children that it keeps. */
  kept: number;
  closed: boolean;
  /** By column, the cells that have been read from it as a row's ancestor. */
  cells: (Cell | undefined)[] | undefined;
}

interface RowListener {
  /** Hears of every element. */
  element?(name: XmlName, attributes: readonly XmlAttribute[]): void;
  row?(frame: Frame): void;
  closed(frame: Frame): void;
  /** May take the next child of an element whose content is not kept, and gives its characters and elements. */
  shortcut?(parent: Frame): { readonly length: number; readonly elements: number } | undefined;
}

/** A step of a column's path down from an ancestor. */
interface OuterStep {
  readonly step: Step;
  readonly before: Step | undefined;
  /** The column reads this element's content. */
  readonly whole: boolean;
}

/** What a kept element counts as, apart from its content. */
const ELEMENT_LENGTH = 32;
const NO_NAME = { qualified: '', local: '', uri: '' };

function outerSteps({ columns }: StreamPlan): OuterStep[] {
  return columns.flatMap((column) => {
    if (column.kind !== 'path' || column.up === 0) return [];
    const { steps, leaf } = column.path;
    const wholeAt = typeof leaf === 'object' ? -1 : steps.length - 1;
    return steps.map((step, index) => ({ step, before: steps[index - 1], whole: index === wholeAt }));
  });
}

export class RowFinder implements XmlHandler {
  readonly scanner: XmlScanner;
  readonly #window: TextWindow;
  readonly #outer: readonly OuterStep[];
  #frame: Frame;
  /** Inside a row, where no other can start, elements need no frame: this has the children of each open one. */
  readonly #inner: XmlNode[][] = [];
  /** Where content goes; undefined where none is kept. */
  #content: XmlNode[] | undefined = undefined;
  #count = 0;

  constructor(
    private readonly plan: StreamPlan,
    source: XmlSource,
    private readonly listener: RowListener,
  ) {
    this.scanner = new XmlScanner(this, source);
    this.#window = this.scanner.window;
    this.#outer = outerSteps(plan);
    this.#frame = this.#newFrame(NO_NAME, [], undefined, 1, false, false);
  }

  /** The characters that are held for the elements that are still open. */
  get heldLength(): number {
    let [kept, start] = [0, this.#window.offset];
    for (let frame: Frame | undefined = this.#frame; frame; frame = frame.parent) {
      if (frame.whole) start = frame.offset;
      else kept += frame.kept;
    }
    return kept + this.#window.offset - start;
  }

  /** Ends the scan, and with it the document's own frame. */
  end(): void {
    this.scanner.end();
    this.#frame.closed = true;
    this.listener.closed(this.#frame);
  }

  open(name: XmlName, attributes: readonly XmlAttribute[]): void {
    this.listener.element?.(name, attributes);
    this.#count++;
    const parent = this.#frame;
    if (parent.whole && parent.steps === 0) {
      const children: XmlNode[] = [];
      this.#content!.push({ name, attributes, children });
      this.#inner.push(this.#content!);
      this.#content = children;
      return;
    }
    const steps = this.#advance(parent, name, attributes);
    const rowBit = 1 << this.plan.steps.length;
    let named = false;
    let read = false;
    for (const { step, before, whole } of this.#outer) {
      if (!hasName(step, name) || (before !== undefined && !hasName(before, parent.name))) continue;
      named = true;
      read ||= whole;
    }
    const whole = parent.whole || read || steps >= rowBit;
    const frame = this.#newFrame(name, attributes, parent, steps & ~rowBit, whole, parent.whole || (named && whole));
    // An element on the way to a value joins at once, so that the rows inside it can see that value.
    if (named && !whole) this.#keep(frame, ELEMENT_LENGTH);
    this.#enter(frame);
    if (steps >= rowBit) this.listener.row?.(frame);
  }

  close(): void {
    if (this.#inner.length > 0) {
      this.#content = this.#inner.pop();
      return;
    }
    const frame = this.#frame;
    frame.closed = true;
    if (frame.joins) this.#keep(frame, this.#window.offset - frame.offset + ELEMENT_LENGTH);
    this.#enter(frame.parent!);
    this.listener.closed(frame);
  }

  shortcut(): number {
    const taken = this.#frame.whole ? undefined : this.listener.shortcut?.(this.#frame);
    this.#count += taken?.elements ?? 0;
    return taken?.length ?? 0;
  }

  text(text: string): void {
    this.#content?.push(text);
  }

  remark(data: string, target?: string): void {
    this.#content?.push({ data, target });
  }

  #enter(frame: Frame): void {
    this.#frame = frame;
    this.#content = frame.whole ? frame.children : undefined;
  }

  #keep(frame: Frame, length: number): void {
    frame.parent!.children.push(frame);
    frame.parent!.kept += length;
  }

  /** The bits of the steps that an element's children can match; the bit after the last step says that it is a row. */
  #advance(parent: Frame, name: XmlName, attributes: readonly XmlAttribute[]): number {
    let next = 0;
    for (let index = 0; parent.steps >> index !== 0; index++) {
      if (((parent.steps >> index) & 1) === 0) continue;
      const step = this.plan.steps[index]!;
      if (step.descendant) next |= 1 << index;
      if (!passes(step, name, attributes)) continue;
      if (step.position !== undefined) {
        const counts = (parent.counts ??= []);
        if ((counts[index] = (counts[index] ?? 0) + 1) !== step.position) continue;
      }
      next |= 2 << index;
    }
    return next;
  }

  #newFrame(
    name: XmlName,
    attributes: readonly XmlAttribute[],
    parent: Frame | undefined,
    steps: number,
    whole: boolean,
    joins: boolean,
  ): Frame {
    return {
      name,
      attributes,
      children: [],
      parent,
      number: this.#count,
      offset: this.#window.offset,
      steps,
      whole,
      joins,
      counts: undefined,
      kept: 0,
      closed: false,
      cells: undefined,
    };
  }
}
