import { AGGREGATES, WINDOWS } from './aggregates.js';
import { ARRAYS } from './arrays.js';
import { CHOICE } from './choice.js';
import { CONVERSION } from './conversion.js';
import { DATE_ARITHMETIC } from './dates/arithmetic.js';
import { CALENDAR } from './dates/calendar.js';
import { DATE_FORMATS } from './dates/formats.js';
import { INSTANTS } from './dates/instants.js';
import { OTHER_FORMATS } from './dates/other-formats.js';
import { DATE_PARTS } from './dates/parts.js';
import type { FunctionDefinition } from './definition.js';
import { JSON_BUILDERS } from './documents/json-builders.js';
import { JSON_MEMBERS } from './documents/json-members.js';
import { JSON_QUERIES } from './documents/json-queries.js';
import { TEXT_LINE } from './documents/text-line.js';
import { XML_BUILDERS } from './documents/xml-builders.js';
import { XML_CAST } from './documents/xml-cast.js';
import { XML_QUERIES } from './documents/xml-queries.js';
import { ARITHMETIC } from './numbers/arithmetic.js';
import { NUMBER_FORMATS } from './numbers/formats.js';
import { RANDOM } from './numbers/random.js';
import { REAL_FUNCTIONS } from './numbers/real.js';
import { ROUNDING } from './numbers/rounding.js';
import { REGEX_REPLACE } from './regex/replace.js';
import { REGEX_SEARCHES } from './regex/searches.js';
import { BUILDING } from './strings/building.js';
import { BYTES } from './strings/bytes.js';
import { JOINING } from './strings/joining.js';
import { LETTER_CASE } from './strings/letter-case.js';
import { REWRITING } from './strings/rewriting.js';
import { SEARCHING } from './strings/searching.js';
import { SLICING } from './strings/slicing.js';
import { SYSTEM } from './system.js';

const GROUPS: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Numbers: [...ARITHMETIC, ...ROUNDING, ...REAL_FUNCTIONS, ...RANDOM],
  Text: [...SLICING, ...SEARCHING, ...JOINING, ...BUILDING, ...LETTER_CASE, ...REWRITING],
  'Regular expressions': [...REGEX_SEARCHES, REGEX_REPLACE],
  'Dates and times': [...DATE_PARTS, ...DATE_ARITHMETIC, ...CALENDAR, ...INSTANTS],
  Formats: [...NUMBER_FORMATS, ...DATE_FORMATS, ...OTHER_FORMATS],
  Conversion: CONVERSION,
  Choice: CHOICE,
  Bytes: BYTES,
  Arrays: ARRAYS,
  XML: [...XML_QUERIES, XML_CAST, ...XML_BUILDERS],
  JSON: [...JSON_MEMBERS, ...JSON_QUERIES, ...JSON_BUILDERS],
  System: SYSTEM,
  Aggregates: [...AGGREGATES, TEXT_LINE],
  Windows: WINDOWS,
};

/** Every built-in function, in the order of the reference. */
export const FUNCTIONS: readonly FunctionDefinition[] = Object.entries(GROUPS).flatMap(([group, definitions]) =>
  definitions.map((definition) => ({ ...definition, group })),
);

const BY_NAME = new Map(
  FUNCTIONS.flatMap((definition) => [definition.name, ...(definition.aliases ?? [])].map((name) => [name, definition])),
);

/** The built-in function with a name or an alias, in any case. */
export const findFunction = (name: string): FunctionDefinition | undefined => BY_NAME.get(name.toUpperCase());
