import { isNullMarker } from '../../cells/notation.js';
import { ColumnSurvey } from '../../infer/evidence.js';
import type { Surveyor } from '../../kernel/probes.js';
import type { JsonNumber } from '../value.js';

const MOMENT_START = /^\s*(?:\d{1,4}[-/.:]\s?\w+[-/.: ]|\d\d?:\d|\w{3,9}\.? \d|\d\d? \w{3})/;

/** Gathers the evidence of one column's JSON values. */
export class JsonSurvey implements Surveyor {
  readonly survey: ColumnSurvey;

  constructor(private readonly nulls?: readonly string[]) {
    this.survey = new ColumnSurvey(nulls);
  }

  add(value: boolean | string | JsonNumber, line: number): void {
    if (typeof value === 'string') this.addText(value);
    else if (typeof value !== 'boolean') this.survey.add(value, line);
    else if (!this.nulls?.includes(String(value))) this.survey.count('boolean');
  }

  /** JSON has numbers and booleans of its own, so a string that looks like one is meant as a string. */
  addText(text: string): void {
    const { survey } = this;
    if (survey.isPlainlyText || text.trim() === '' || this.nulls?.includes(text)) return;
    const kind = MOMENT_START.test(text) || isNullMarker(text) ? survey.kindOf(text) : undefined;
    survey.count(kind === 'date' || kind === 'time' || kind === 'timestamp' || kind === 'marker' ? kind : 'code');
  }
}
