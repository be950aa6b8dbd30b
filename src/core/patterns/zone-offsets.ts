/** Hours east of UTC, for the zone names that mean one thing to Java's US locale. */
const NAMED_ZONES: Readonly<Record<string, number>> = {
  ...{ UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, SAST: 2 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 },
  ...{ HKT: 8, SGT: 8, JST: 9, KST: 9, AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  'COORDINATED UNIVERSAL TIME': 0,
  'GREENWICH MEAN TIME': 0,
  'CENTRAL EUROPEAN STANDARD TIME': 1,
  'CENTRAL EUROPEAN SUMMER TIME': 2,
  'EASTERN STANDARD TIME': -5,
  'EASTERN DAYLIGHT TIME': -4,
  'CENTRAL STANDARD TIME': -6,
  'CENTRAL DAYLIGHT TIME': -5,
  'MOUNTAIN STANDARD TIME': -7,
  'MOUNTAIN DAYLIGHT TIME': -6,
  'PACIFIC STANDARD TIME': -8,
  'PACIFIC DAYLIGHT TIME': -7,
};

const ZONE = new RegExp(`(?:GMT|UTC)?([+-])(\\d\\d?)(?::?(\\d\\d))?|${Object.keys(NAMED_ZONES).join('|')}|Z`, 'iy');

/** Reads `Z`, `+0200`, `-05:00`, `GMT+1` or `CST` at a position: the minutes east of UTC, and where the text ends. */
export function readZone(text: string, at: number): { minutes: number; end: number } | undefined {
  ZONE.lastIndex = at;
  const match = ZONE.exec(text);
  if (!match) return undefined;
  const [name, sign, hours, minutes = '0'] = match;
  const end = at + name.length;
  if (!sign) return { minutes: (NAMED_ZONES[name.toUpperCase()] ?? 0) * 60, end };
  if (Number(hours) > 23 || Number(minutes) > 59) return undefined;
  return { minutes: (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1), end };
}
