import type { TextWindow } from '../document/text-window.js';
import type { XmlColumn } from '../specs.js';
import type { Scope } from './parser/names.js';
import type { StreamPlan } from './plan.js';
import type { Frame } from './row-finder.js';
import { rowPattern, type RowPattern } from './row-pattern.js';

/** All that decides what a row's markup means, apart from that markup. */
interface Surroundings {
  readonly scope: Scope;
  readonly depth: number;
  readonly parent: Frame;
}

const MOST_PATTERNS = 12;
const ROWS_FOR_EACH_PATTERN = 100;
/** How many more rows may miss than match before the patterns are given up. */
const MOST_CREDIT = 2000;

/** The patterns of one document's rows, the latest to match first. */
export class RowPatterns {
  readonly #known: (RowPattern & Omit<Surroundings, 'parent'> & Pick<Frame, 'name' | 'steps'>)[] = [];
  #rows = 0;
  #tries = 0;
  #credit = MOST_CREDIT;

  /** Making a pattern pays only in a document with more than `leastRows` rows. */
  constructor(
    private readonly plan: StreamPlan,
    private readonly columns: readonly XmlColumn[],
    private readonly leastRows = 200,
  ) {}

  /** Hears of a row that the parser had to read, and which has just ended. */
  learn(row: Frame, { scope, depth, parent }: Surroundings, { text, at }: TextWindow): void {
    if (--this.#credit <= 0) {
      this.#known.length = 0;
      return;
    }
    if (++this.#rows <= this.leastRows || this.#tries > MOST_PATTERNS + this.#rows / ROWS_FOR_EACH_PATTERN) return;
    this.#tries++;
    const quote = /=(["'])[^=]*$/.exec(text.slice(Math.max(0, at - 2000), at))?.[1] ?? '"';
    const pattern = rowPattern(row, quote, this.plan, this.columns);
    if (!pattern) return;
    const same = this.#known.findIndex(({ markup }) => markup.source === pattern.markup.source);
    this.#known.splice(same < 0 ? MOST_PATTERNS - 1 : same, 1);
    this.#known.unshift({ ...pattern, scope, depth, name: parent.name, steps: parent.steps });
  }

  /** Matches the element at a window's `at`. */
  match({ text, at }: TextWindow, { scope, depth, parent }: Surroundings): [RowPattern, RegExpExecArray] | undefined {
    const known = this.#known;
    for (let index = 0; index < known.length; index++) {
      const pattern = known[index]!;
      if (pattern.depth !== depth || pattern.scope !== scope) continue;
      if (pattern.steps !== parent.steps || pattern.name !== parent.name) continue;
      pattern.markup.lastIndex = at;
      const match = pattern.markup.exec(text);
      if (!match) continue;
      if (index > 0) known.unshift(...known.splice(index, 1));
      this.#rows++;
      if (this.#credit < MOST_CREDIT) this.#credit++;
      return [pattern, match];
    }
    return undefined;
  }
}
