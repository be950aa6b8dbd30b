import { isNullMarker } from '../../cells/notation.js';
import { ColumnSurvey, type Kind } from '../../infer/evidence.js';
import type { Family, Surveyor } from '../../kernel/probes.js';
import { jsonNumber, type JsonNumber } from '../value.js';

const MOMENT_START = /^\s*(?:\d{1,4}[-/.:]\s?\w+[-/.: ]|\d\d?:\d|\w{3,9}\.? \d|\d\d? \w{3})/;

/** Gathers the evidence of one column's JSON values. */
export class JsonSurvey implements Surveyor {
  readonly survey: ColumnSurvey;

  constructor(private readonly nulls?: readonly string[]) {
    this.survey = new ColumnSurvey(nulls);
  }

  /** Gives the kind that the value was counted as, if any. */
  add(value: boolean | string | JsonNumber, line: number): Kind | undefined {
    if (typeof value === 'string') return this.#addString(value);
    if (typeof value !== 'boolean') return this.survey.add(value, line);
    return this.nulls?.includes(String(value)) ? undefined : this.#count('boolean');
  }

  addTaken(text: string, family: Family, line: number): Kind | undefined {
    if (family === 'number') return this.add(jsonNumber(text), line);
    return this.add(family === 'boolean' ? text === 'true' : text, line);
  }

  /** JSON has numbers and booleans of its own, so a string that looks like one is meant as a string. */
  #addString(text: string): Kind | undefined {
    const { survey } = this;
    if (survey.isPlainlyText || text.trim() === '' || this.nulls?.includes(text)) return undefined;
    const kind = MOMENT_START.test(text) || isNullMarker(text) ? survey.kindOf(text) : undefined;
    return this.#count(kind === 'date' || kind === 'time' || kind === 'timestamp' || kind === 'marker' ? kind : 'code');
  }

  #count(kind: Kind): Kind {
    this.survey.count(kind);
    return kind;
  }
}
