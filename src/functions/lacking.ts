// What other databases' users call and we lack, with our way to do it.

const ADVICE: readonly (readonly [names: string, advice: string])[] = [
  ['AGE MONTHS_BETWEEN DATESUB', "Use DATE_DIFF('month', start, end)."],
  ['ADD_MONTHS', 'Use ADDMONTHS(moment, count).'],
  [
    'TIME_BUCKET DATE_BIN',
    "Use DATE_TRUNC('hour', moment), or TO_TIMESTAMP(FLOOR(EPOCH(moment) / 900) * 900) for 15 minutes.",
  ],
  [
    'FORMAT_DATETIME FORMAT_DATE FORMAT_TIMESTAMP',
    "Use FORMATTIMESTAMP(moment, 'yyyy-MM-dd') or STRFTIME(moment, '%Y-%m-%d').",
  ],
  [
    'PARSE_DATETIME PARSE_DATE PARSE_TIMESTAMP STR_TO_DATE',
    "Use PARSETIMESTAMP(text, 'yyyy-MM-dd') or STRPTIME(text, '%Y-%m-%d').",
  ],
  [
    'FROM_ISO8601_TIMESTAMP FROM_ISO8601_DATE',
    `Use CAST(text AS timestamp), or PARSETIMESTAMP(text, 'yyyy-MM-dd''T''HH:mm:ssX') with a zone.`,
  ],
  ['TO_ISO8601', "Use STRFTIME(moment, '%Y-%m-%dT%H:%M:%S')."],
  [
    'TIMEZONE CONVERT_TZ CONVERT_TIMEZONE TO_UTC_TIMESTAMP',
    "FROM_UTC_TIMESTAMP(moment, 'Asia/Tokyo') gives a zone's clock time, and MODIFYTIMEZONE(moment, 'Asia/Tokyo') goes back to UTC.",
  ],
  ['SYSDATE LOCALTIMESTAMP CLOCK_TIMESTAMP', 'Use NOW().'],
  ['YEARWEEK', "Use STRFTIME(moment, '%G%V')."],
  ['WEEKDAY DOW', 'Use ISODOW(date), which is 1 for Monday, or DAYOFWEEK(date), which is 1 for Sunday.'],
  ['MAKE_INTERVAL TO_DAYS TO_HOURS TO_MINUTES TO_SECONDS TO_MONTHS', 'Write moment + INTERVAL (count) DAY.'],
  [
    'PRINTF FORMAT FORMAT_NUMBER FORMAT_STRING',
    "Join texts with ||, and write a number with FORMATBIGDECIMAL(x, '#,##0.00') or LPAD.",
  ],
  ['TO_NUMBER', "Use CAST(text AS decimal), or PARSEBIGDECIMAL(text, '#,##0.00')."],
  ['SAFE_CAST TRY_CONVERT TRY_TO_NUMBER ISNUMERIC', 'Use TRY_CAST(x AS type).'],
  ['SAFE_DIVIDE TRY_DIVIDE', 'Write a / NULLIF(b, 0).'],
  ['DIV', 'The / of two integers is their whole quotient.'],
  ['WIDTH_BUCKET', 'Write FLOOR((x - low) / width).'],
  ['ISNULL', 'Use COALESCE(x, y), or x IS NULL.'],
  ['DECODE', 'Write CASE x WHEN a THEN b END, or use TO_BYTES(text, encoding) or TO_CHARS(bytes, encoding).'],
  ['STARTSWITH PREFIX', 'Use STARTS_WITH(text, part).'],
  ['CHARINDEX', 'Use LOCATE(part, text).'],
  ['MID', 'Use SUBSTRING(text, start, length).'],
  ['OVERLAY STUFF', 'Use INSERT(text, start, length, part).'],
  ['SUBSTRING_INDEX', 'Use SPLIT_PART(text, delimiter, position).'],
  ['UNICODE ORD CODEPOINT', 'Use ASCII(text), which takes any character.'],
  ['REGEXP_SUBSTR REGEXP_MATCH', 'Use REGEXP_EXTRACT(text, pattern, group).'],
  ['RLIKE REGEXP_CONTAINS', 'Use REGEXP_MATCHES(text, pattern).'],
  ['HEX TO_HEX BASE64 TO_BASE64 ENCODE FROM_UTF8', "Use TO_CHARS(bytes, 'HEX'), or 'BASE64' or 'UTF-8'."],
  ['UNHEX FROM_HEX FROM_BASE64 UNBASE64 TO_UTF8', "Use TO_BYTES(text, 'HEX'), or 'BASE64' or 'UTF-8'."],
  ['SHA256 SHA2 HASH', "Use TO_CHARS(SHA2_256(x), 'HEX')."],
  [
    'JSON_OBJECT JSON_BUILD_OBJECT STRUCT_PACK NAMED_STRUCT ROW_TO_JSON TO_JSON MAP ROW',
    'Use JSONOBJECT(x AS name, ...).',
  ],
  ['JSON_ARRAY JSON_BUILD_ARRAY', 'Use JSONARRAY(x, ...).'],
  ['JSON JSON_PARSE PARSE_JSON FROM_JSON', 'Use CAST(text AS json).'],
  [
    'JSON_VALUE JSON_QUERY STRUCT_EXTRACT JSON_EXTRACT_PATH',
    'Write x.name, x -> key or x ->> key; JSONQUERY(json, path) takes filters.',
  ],
  ['JSON_EACH JSON_ARRAY_ELEMENTS JSONB_ARRAY_ELEMENTS EXPLODE FLATTEN', 'Use UNNEST(array), or JSONTABLE in FROM.'],
  ['LIST_VALUE', 'Write [a, b].'],
  [
    'LIST_TRANSFORM LIST_FILTER TRANSFORM FILTER LIST_SUM LIST_AGGREGATE ARRAY_MAX ARRAY_MIN',
    'UNNEST the array in a subquery, and gather the result with an aggregate such as ARRAY_AGG.',
  ],
  ['RANGE SEQUENCE GENERATE_SERIES', 'Write FROM generate_series(first, last).'],
  ['COLLECT_LIST COLLECT_SET', 'Use ARRAY_AGG(x).'],
  ['HISTOGRAM', 'Write GROUP BY x with COUNT(*).'],
  ['COLUMNS', 'Name the columns, or write * EXCLUDE (a, b).'],
];

/** Our way to do what a function of this name, in capitals, does elsewhere. */
export const adviceFor = (name: string): string | undefined =>
  ADVICE.find(([names]) => names.split(' ').includes(name))?.[1];
