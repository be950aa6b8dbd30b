import { quoted, type Warning } from '../errors.js';

/** The runs of letters that are nearly always a slip, when the pattern has the other run too. */
const SLIPS = [
  {
    run: /Y/,
    beside: /M/,
    unless: /w/,
    meaning: 'YYYY is the year of the week, which differs around New Year: write yyyy',
  },
  { run: /D/, beside: /M/, unless: /d/, meaning: 'DD is the day of the year: write dd for the day of the month' },
  { run: /m/, beside: /d/, unless: /[MHhKk]/, meaning: 'mm is the minute: write MM for the month' },
] as const;

/** A warning for a Java date pattern that is valid, but seldom what its writer means. */
export function suspectDatePattern(pattern: string): Warning | undefined {
  const letters = pattern.replace(/'[^']*'/g, '');
  const slips = SLIPS.filter(
    ({ run, beside, unless }) => run.test(letters) && beside.test(letters) && !unless.test(letters),
  );
  if (slips.length === 0) return undefined;
  const detail = `In the date pattern ${quoted(pattern)}, ${slips.map(({ meaning }) => meaning).join('; and ')}.`;
  return { code: 'suspect_pattern', detail };
}
