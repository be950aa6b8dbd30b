import { epochMicros, MILLIS_A_DAY, timestampAt } from '../../core/calendar.js';
import { S3RowsError, quoted } from '../../core/errors.js';
import { remembered } from '../../core/remembered.js';
import { fail } from '../signature.js';

/** The milliseconds by which a zone's clocks are ahead of UTC at an instant. */
type OffsetAt = (epochMillis: number) => number;

function offsetOf(name: string): number | undefined {
  const match = /^(?:GMT|UTC)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d)(?::(\d\d))?)?$/.exec(name);
  if (!match) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = match;
  return (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * (sign === '-' ? -1000 : 1000);
}

const zoneNamed = remembered((timeZone): OffsetAt => {
  const fixed = offsetOf(timeZone);
  if (fixed !== undefined) return () => fixed;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    return (instant) => offsetOf(format.format(instant).split(' ').at(-1)!) ?? 0;
  } catch {
    const message = `The time zone ${quoted(timeZone)} is not known. Write it as Europe/Paris or GMT+1.`;
    throw new S3RowsError('invalid_argument', message);
  }
});

/** The instant at which the clocks of `end` show what those of `start` show at `timestamp`. */
export function modifyTimeZone(timestamp: string, start: string, end: string): string {
  const micros = epochMicros(timestamp);
  const instant = Number(epochMicros(timestamp.slice(0, 19)) / 1000n);
  const clock = instant + zoneNamed(start)(instant);
  const offsetAt = zoneNamed(end);
  // As in Java, a time that the clocks show twice is the later, and one that they skip has the offset from before.
  const later = offsetAt(clock + MILLIS_A_DAY);
  const offset = offsetAt(clock - later) === later ? later : offsetAt(clock - MILLIS_A_DAY);
  const moved = timestampAt(micros + BigInt(clock - offset - instant) * 1000n);
  return moved ?? fail('MODIFYTIMEZONE gives a date outside the years 1 to 9999.');
}
