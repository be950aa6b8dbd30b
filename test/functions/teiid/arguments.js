// Arguments that tend to show a difference, as SQL, by type or by meaning.
const words = (list) => list.split(' ');
const texts = (...values) => values.map((value) => `'${value.replaceAll("'", "''")}'`);
const casts = (type, list) => words(list).map((value) => `CAST('${value}' AS ${type})`);

const DAYS = words(
  '2024-02-29 2024-01-31 2023-01-01 2021-01-03 2024-12-30 2020-12-31 2024-03-31 1999-11-30 2024-10-27 2024-11-03 2024-03-10 1969-12-31 1950-08-31',
);
const TIMES = words('00:00:00 23:59:59 12:00:00 01:30:00 06:30:07');
const STRINGS = texts(
  '',
  ' ',
  'a',
  'b',
  'ab',
  'abcabc',
  '  a b  ',
  'Hello wORLD',
  "o'neil\tx",
  'ßé İ ΟΔΟΣ',
  '東京',
  'a😀b',
  'a,b,,c',
  '%_\\',
  '<a&"/>',
);

export const ARGUMENTS = {
  string: STRINGS,
  clob: STRINGS.map((text) => `CAST(${text} AS clob)`),
  char: casts('char', 'a é 7'),
  boolean: ['true', 'false'],
  byte: casts('byte', '0 -128 127 5'),
  short: casts('short', '0 -32768 32767 300'),
  integer: words('0 1 2 3 4 7 -1 -2 -7 12 65 1250 -1250 2147483647 -2147483648'),
  long: casts(
    'long',
    '0 1 -1 7 -13 86400 1704067200 3000000000 9007199254740993 9223372036854775807 -9223372036854775808',
  ),
  biginteger: casts('biginteger', '0 1 -7 12 123456789012345678901 -99999999999999999999'),
  float: casts('float', '0 1 -1.5 0.1 2.5 1.005 2534.1 16777216 3.4E38 1.0E-10'),
  double: casts('double', '0 1 -1 0.5 -0.5 2.5 2.675 0.125 -1234.5678 0.1 1.0E-7 12345678.9 1.0E21 1.7E308 0.999999'),
  bigdecimal: words('0.0 1.50 -2.5 1.005 0.001 -0.045 99.995 1234.5678 12345678901234567890.125 3.0'),
  date: DAYS.map((day) => `{d '${day}'}`),
  time: TIMES.map((time) => `{t '${time}'}`),
  timestamp: DAYS.flatMap((day) =>
    TIMES.map((time, index) => `{ts '${day} ${time}${['', '.999', '', '.000123', '.5'][index]}'}`),
  ),
  varbinary: ["X'00'", "X'6869'", "X'C3A9'", "X'FFFE'"],
  blob: ["X'6869'", "X'C3A9'", "X'FF'", "X'FEFF00E9'"].map((bytes) => `CAST(${bytes} AS blob)`),
  xml: ['XMLPARSE(DOCUMENT \'<a k="v"><b>1</b><b>2</b></a>\')', "XMLPARSE(CONTENT 'x<b/>')"],
};

export const MEANINGFUL = {
  count: words('0 1 2 3 5 9 -1 -2 13'),
  numberPattern: texts(
    ...words(
      '0 0.00 #.## #,##0.00 #,#### 000.0# .00 #. 0% 0.0‰ 0.###E0 00.00E00 ##0.##E0 #E0 ¤#,##0.00;(¤#) 0;0- 0.0.0',
    ),
    ...["'#'0 'o''clock'", '', 'x'],
  ),
  numberText: texts(
    ...words('0 12 -12 1.50 1,234.5 1,5 12% 1.2E3 1E-2 $1,025.30 ($3.00) 5- .5 5. 12abc +1 3000000000'),
    '',
    ' 1',
  ),
  datePattern: texts(
    ...words("yyyy-MM-dd d/M/yy yyyyMMdd y.D YYYY-ww-u W/F HH:mm:ss.SSS k:K:h:m:s:S yyyy-MM-dd'T'HH:mmXXX q"),
    ...['EEE, d MMM yyyy', 'EEEE MMMM LLL G', 'hh:mm a z Z', "h 'o''clock'", 'yyyy-MM-dd HH:mm:ss'],
  ),
  zone: texts(...words('UTC GMT+2 GMT-07:30 America/New_York Europe/Paris Asia/Kolkata Australia/Sydney PST')),
  encoding: texts(...words('UTF-8 utf-8 UTF-16 UTF-16LE ISO-8859-1 windows-1252 HEX BASE64 UTF-8-BOM nothing')),
  regex: texts(
    ...words(String.raw`a (a)(b)? ^. .$ \s+ [^a-c] \p{Alpha}+ \p{L} b* \Q%_\E (?i)hello \bw [\w-]+ \, ( (?<n>b)`),
  ),
  replacement: texts(...words(String.raw`x [$0] $1 $12 \$ $ ${'${n}'}`), ''),
  flags: texts('', 'g', 'i', 'gim'),
  pairs: texts('a,1,b,2', 'a, 1, null, 2, 3', '"",7,ab,null', 'a:1:b:2:9', 'a,,1, ,2', 'a'),
  delimiter: texts(',', ':'),
  json: texts('{"a":[1,2.5,{"b":"x/é"}],"c":null,"d e":true}', '[1,[2],"x"]', '{"a":"<"}', '{'),
  jsonPath: texts('$', '$.a', '$.a[*]', '$.a[2].b', '$.c', '$.z', '$[0]', '$..b'),
  document: texts('<a k="v"><b>1</b><b>2</b></a>', '<a>x<!--c--><b>y</b></a>', '<a>'),
  xpath: texts('/a', '/a/b[2]', '/a/@k', '//z', 'count(//b)', '/a/text()'),
  castText: texts(
    ...words('0 1 -12 +7 007 1.5 1e3 .5 128 3000000000 0x1f 1d true FALSE yes unknown NaN Infinity abc'),
    ...words('2024-02-29 2024-02-30 2024-2-9 10:30:00 1:2:3 25:00:00 2024-02-29T10:30:00'),
    ...['', ' 12 ', '2024-02-29 10:30:00', '2024-02-29 10:30:00.125'],
  ),
  like: texts('%', 'a%', '_', '%b_', 'a_b', '%\\', 'A%'),
};

/** Texts for a date pattern to read: some fit, and some nearly. */
export const DATE_TEXTS = [
  ['yyyy-MM-dd', '2024-02-29', '2024-2-9', '24-02-29', '2023-02-29', '2024-02-29 x', '2024/02/29'],
  ['d MMM yy', '9 feb 24', '9 February 1999', '9 Feb 75', '9 Fe 24'],
  ['yyyyMMddHHmm', '202402291305', '20240229135'],
  ['hh:mm:ss.SSS a', '12:05:09.250 AM', '12:05:09.5 pm', '01:05:09.250'],
  [
    'EEE, d MMM yyyy HH:mm z',
    'Thu, 29 Feb 2024 23:05 PST',
    'Thursday, 29 Feb 2024 01:05 GMT+02:00',
    'Thu, 29 Feb 2024 01:05 -0330',
  ],
  ["yyyy-MM-dd'T'HH:mmXXX", '2024-02-29T01:05Z', '2024-02-29T01:05+05:30'],
  ['YYYY-ww-u', '2025-01-1', '2024-09-7'],
  ['yyyy.D', '2024.366', '2024.60'],
].flatMap(([pattern, ...inputs]) => inputs.map((input) => texts(input, pattern)));
