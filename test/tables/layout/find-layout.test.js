import { describe, expect, it } from 'vitest';
import { failure, readInferred, readText } from '../reading.js';

const OF_VALUES = ['date_order', 'decimal_comma', 'number_notation', 'mixed_column', 'null_marker'];

/** A text's table as `a|b / 1|2`, with `#` for the names of a table that has none, and the warnings of its layout. */
async function tableIn(text, options) {
  const { names, rows, warnings } = await readInferred(text, options);
  const heading = names.every((name) => /^column\d+$/.test(name)) ? ['#'] : names;
  const lines = [heading, ...rows].map((row) => row.map((value) => value ?? '∅').join('|'));
  return [lines.join(' / '), ...warnings.filter((code) => !OF_VALUES.includes(code)).sort()];
}

const reads = (cases) =>
  it.each(cases)('%s', async (_, text, ...expected) => expect(await tableIn(text)).toEqual(expected));

// prettier-ignore
describe('delimiters', () => reads([
  ['Ctrl-A', '1\x01bolt\n2\x01nut', '# / 1|bolt / 2|nut', 'delimiter', 'no_header'],
  ['two colons', '1::Ash, The::a|b\n2::Elm::c|d', '# / 1|Ash, The|a|b / 2|Elm|c|d', 'delimiter', 'no_header'],
  ['one colon', 'ann:x:1:/home/ann\ntom:x:2:/home/tom', '# / ann|x|1|/home/ann / tom|x|2|/home/tom', 'delimiter', 'no_header'],
  ['a space', 'id part\n1 "big bolt"\n2 nut', 'id|part / 1|big bolt / 2|nut', 'delimiter'],
  ['a space between texts', 'first last city\nAnn Lee Oslo\nTom Ford Cork', 'first|last|city / Ann|Lee|Oslo / Tom|Ford|Cork', 'delimiter'],
  ['runs of blanks', 'id  width\n1   25\n22  3', 'id|width / 1|25 / 22|3', 'delimiter'],
  ['runs of tabs', 'part\t\tqty\nbolt\t\t5\nlong washer\t7\nnut\t\t9', 'part|qty / bolt|5 / long washer|7 / nut|9', 'delimiter'],
  ['fixed columns with a blank', 'part      qty  Unit price\nbig bolt       1.5\nnut       7    2.5', 'part|qty|Unit price / big bolt|∅|1.5 / nut|7|2.5', 'delimiter'],
  ['a hash beside commas in quotes', "1 # 'a, b' # 'c'\n2 # 'd, e' # 'f'", '# / 1|a, b|c / 2|d, e|f', 'delimiter', 'no_header', 'quoting'],
  ['carets and tildes', '~a1~^~Butter, salted~^7\n~a2~^~Butter, whipped~^8', '# / a1|Butter, salted|7 / a2|Butter, whipped|8', 'delimiter', 'no_header', 'quoting'],
  ['semicolons inside short rows', 'id,tags,ok\n1,a;b;c;d\n2,e;f;g;h', 'id|tags|ok / 1|a;b;c;d|∅ / 2|e;f;g;h|∅', 'short_row'],
  ['decimal commas', '1,5;2,5\n4,5;5,5', '# / 1.5|2.5 / 4.5|5.5', 'delimiter', 'no_header'],
  ["a console's box", '+---+---+\n| a | b |\n+---+---+\n| x | 5 |\n+---+---+\n1 row in set', 'a|b / x|5', 'delimiter', 'footnotes', 'header_rows', 'title_rows'],
]));

// prettier-ignore
describe('one column stays whole', () => reads([
  ['names', 'name\nAnn Lee\nTom Ford', 'name / Ann Lee / Tom Ford'],
  ['addresses', 'http://a.example/x\nhttp://b.example/y', '# / http://a.example/x / http://b.example/y', 'no_header'],
  ['mailboxes', '12@a.example\n34@b.example', '# / 12@a.example / 34@b.example', 'no_header'],
  ["a program's log", '2024-01-05 10:00:00 Up\n2024-01-05 10:00:01 Slow to start', '# / 2024-01-05 10:00:00 Up / 2024-01-05 10:00:01 Slow to start', 'no_header'],
]));

// prettier-ignore
describe('quotes and escapes', () => reads([
  ['single quotes', "'id','name'\n'1','Lee, Ann'\n'2','O''Neil'", "id|name / 1|Lee, Ann / 2|O'Neil", 'quoting'],
  ['apostrophes', "name,town\n'Tis Ann,'s-Gravenhage\nO'Neil,Cork", "name|town / 'Tis Ann|'s-Gravenhage / O'Neil|Cork"],
  ['bars around a word', '1,disk,|full|\n2,net,|slow|', '# / 1|disk||full| / 2|net||slow|', 'no_header'],
  ['an escaped delimiter', 'id,name\n1,Lee\\, Ann\n2,Tom', 'id|name / 1|Lee, Ann / 2|Tom', 'quoting'],
  ['an escaped quote', 'id,name\n1,"say \\"hi\\", Ann"', 'id|name / 1|say "hi", Ann', 'quoting'],
  ['a path that ends in a backslash', 'path,n\n"C:\\a\\",1\n"D:\\",2', 'path|n / C:\\a\\|1 / D:\\|2'],
  ['TSV that does not quote', 'id\tname\n1\t"Open\n2\tPlain\n3\t12"', 'id|name / 1|"Open / 2|Plain / 3|12"', 'delimiter', 'quoting'],
  ['inner quotes in pairs', 'id,text,n\n1,"<a b="c">one, two</a>",5', 'id|text|n / 1|<a b="c">one, two</a>|5', 'stray_quote'],
]));

// prettier-ignore
describe('a first row that is a record', () => reads([
  ['with a null', '\\N,bolt\n2,nut\n3,pin\n', '# / ∅|bolt / 2|nut / 3|pin', 'no_header'],
  ['with a blank', 'bolt,\nnut,5\npin,6', '# / bolt|∅ / nut|5 / pin|6', 'no_header'],
  ['with a stand-in for its only number', 'bolt,?\nnut,5\npin,6', '# / bolt|? / nut|5 / pin|6', 'no_header'],
  ['with a bound', 'site A,<0.5\nsite B,1.5', '# / site A|<0.5 / site B|1.5', 'no_header'],
  ['of codes', 'AF,Kabul\nAL,Tirana\nBO,Sucre', '# / AF|Kabul / AL|Tirana / BO|Sucre', 'no_header'],
  ['of a phrase and itself', 'Account,Account\nName,Name\nAdd,Plus', '# / Account|Account / Name|Name / Add|Plus', 'no_header'],
  ['of one code', 'PART-ab\nPART-kq\nPART-x7\nPART-Zz', '# / PART-ab / PART-kq / PART-x7 / PART-Zz', 'no_header'],
  ['of fixed width', '0001Bolt M8       120\n0002Gear            4', '# / 0001Bolt M8|120 / 0002Gear|4', 'delimiter', 'no_header'],
]));

// prettier-ignore
describe('headers', () => reads([
  ['one that may be a record is warned of', 'Ann,Oslo\nTom,Cork', 'Ann|Oslo / Tom|Cork', 'header_guess'],
  ['usual words further down are data', 'src_a,src_b\nHello,Hallo\nGood day,Guten Tag\nYes sir,Jawohl', 'src_a|src_b / Hello|Hallo / Good day|Guten Tag / Yes sir|Jawohl'],
  ['blanks after its commas alone', 'wing span, beak depth\n1,2\n3,4', 'wing span|beak depth / 1|2 / 3|4'],
  ['groups above', ',Sales,,Costs,\nShop,Q1,Q2,Q1,Q2\nNorth,1,2,3,4', 'Shop|Sales Q1|Sales Q2|Costs Q1|Costs Q2 / North|1|2|3|4', 'header_rows'],
  ['groups above years', ',In,,Out,\nShop,2023,2024,2023,2024\nNorth,1,2,3,4', 'Shop|In 2023|In 2024|Out 2023|Out 2024 / North|1|2|3|4', 'header_rows'],
  ['two rows of units', 'time,volts\ns,V\n,Smp\n0,1.5\n1,2.5', 'time|volts / 0|1.5 / 1|2.5', 'header_rows'],
  ['row names', '"a","b"\n"x",1,2\n"y",3,4', 'column1|a|b / x|1|2 / y|3|4', 'row_names'],
  ['a repeat', 'n,s\n1,a\nn,s\n2,b', 'n|s / 1|a / 2|b', 'repeated_header'],
  ['names in a comment', '# x y\n1 2\n3 4', 'x|y / 1|2 / 3|4', 'delimiter', 'no_header'],
]));

// prettier-ignore
describe('titles and notes', () => reads([
  ['a title with commas', 'Stock, north depot, draft\npart,qty\nbolt,5', 'part|qty / bolt|5', 'title_rows'],
  ['such a title over no header', 'Stock list, north depot, draft\nbolt,5\nnut,7', '# / bolt|5 / nut|7', 'no_header'],
  ['pairs above a table', 'From:;1.1.2024;\n\nday;text;sum\n1;fee;2', 'day|text|sum / 1|fee|2', 'delimiter', 'title_rows'],
  ['a title over fixed columns', 'Stock report\nid  part  qty\n1   bolt  5\n2   nut   7', 'id|part|qty / 1|bolt|5 / 2|nut|7', 'delimiter', 'title_rows'],
  ['more notes than rows', 'a,b\n1,2\nCounted by hand\nDraft only\nSource: depot', 'a|b / 1|2', 'footnotes'],
  ['a note as wide as a row', 'a,b\n1,2\nNotes: counted, twice', 'a|b / 1|2', 'footnotes'],
  ['records that start as notes do', 'key,text\nNote: a,x\nNote: b,y', 'key|text / Note: a|x / Note: b|y'],
  ['comments among the rows', 'a,b\n# first\n1,2\n3,4', 'a|b / 1|2 / 3|4', 'comment_lines'],
  ['a row put out of use', '# a\n# b\nk,n\nx,1\n# old\n#y,2\nz,3', 'k|n / x|1 / z|3', 'comment_lines'],
  ['hashtags', 'tag,n\n#one,5\n#two,6', 'tag|n / #one|5 / #two|6'],
  ['a last record with one value', 'name,n\nAnn,1\nMia Wong,', 'name|n / Ann|1 / Mia Wong|∅'],
  ['a total over a page line', 'a,b\nx,2\ny,4\nTotal,6\nPage 1 of 1,', 'a|b / x|2 / y|4 / Total|6', 'footnotes', 'total_row'],
  ['a total with no label', 'a,b\nx,2\ny,4\n,6', 'a|b / x|2 / y|4 / ∅|6', 'total_row'],
  ['a long row with an empty end', 'a,b,c\nx,2,\ny,1,200,', 'a|b|c / x|2|∅ / y|1|200', 'long_row'],
]));

it('reads aligned rows far down that lack a value, or are too wide', async () => {
  const { rows } = await readInferred(`id  qty  price\n${'1   5    2.5\n'.repeat(300)}2        3.5\n123456 7 4.5\n`);
  expect(rows.slice(-2)).toEqual([
    [2, null, '3.5'],
    [123456, 7, '4.5'],
  ]);
});

it('finds a declared column whose name has a comma', async () => {
  const columns = [{ name: 'who', header: 'Last, First', type: 'string' }];
  expect((await readText('Last, First\nLee, Ann', columns, { header: true })).rows).toEqual([['Lee, Ann']]);
});

describe('options', () => {
  it.each([
    [{ delimiter: '::', header: 0 }, 'a::b\nc::d', '# / a|b / c|d'],
    [{ delimiter: ' ' }, 'a   b\n1 2\n3  4', 'a|b / 1|2 / 3|4'],
    [{ delimiter: ' ' }, 'a b c\n1  3\n4 5 6', 'a|b|c / 1|∅|3 / 4|5|6'],
    [{ quote: '' }, 'a,b\n"1,2"', 'a|b / "1|2"'],
    [{ quote: '$' }, 'a,b\n$x,y$,2', 'a|b / x,y|2'],
    [{ escape: '^' }, 'a,b\nx^,y,2', 'a|b / x,y|2'],
    [{ comment: '--' }, '-- a,b\na,b\n1,2\n-- 3,4', 'a|b / 1|2'],
    [{ header: 2 }, '1,2\n3,4\n5,6', '3|4 / 5|6'],
    [{ nulls: ['-'] }, 'a,b\n-,-\n1,x', 'a|b / ∅|∅ / 1|x'],
    [{ format: 'fixed', header: 0 }, 'a,b  c\nd,e  f', '# / a,b|c / d,e|f'],
    [{ format: 'fixed', comment: ';', nulls: ['?'] }, '; by hand\nid  n\n1   ?\n;2  3\n4   5', 'id|n / 1|∅ / 4|5'],
    [{ format: 'csv' }, '[{},{}]\n1,2', '[{}|{}] / 1|2'],
  ])('obeys %j', async (options, text, ...expected) => expect(await tableIn(text, options)).toEqual(expected));

  it.each([
    [{ format: 'fixed', delimiter: ',' }, 'takes no option delimiter'],
    [{ format: 'alb_log', header: 1 }, 'takes no option header'],
    [{ delimiter: '"x', quote: '"' }, 'share a character'],
  ])('refuses %j', (options, words) =>
    expect(tableIn('a  b\n1  2', options)).rejects.toMatchObject(failure('invalid_argument', words)),
  );
});
