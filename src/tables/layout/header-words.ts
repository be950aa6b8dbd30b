// Words that name columns far more often than they fill them. They only tip a decision that the values leave open.
import { cellText, isBlank, type CellRow } from '../cells/cell.js';

const WORDS: ReadonlySet<string> = new Set(
  `id key k v n no nr num number code name firstname lastname surname fullname username nickname title label description
  desc text note notes comment comments remark remarks value values type kind category class status state date time
  datetime timestamp created updated year month day week period age gender sex city country region province county
  district street address zip postcode location place latitude longitude lat lon lng email mail phone url link uri website
  path file filename amount price cost qty quantity count score rate rank size weight height width length unit units
  currency item part product sku customer client user account company department author owner subject message tag tags
  version language locale source target question answer word term col column field header attribute variable parameter
  property index level role color colour brand model symbol password team
  datum vorname nachname ort stadt land preis menge betrag nummer bezeichnung beschreibung wert jahr kunde artikel
  nom prénom ville pays prix montant libellé valeur année adresse nombre apellido fecha ciudad país precio cantidad
  descripción código valor nome cidade cognome città prezzo naam plaats prijs имя название дата город цена код
  名前 氏名 名称 姓名 日付 日期 番号 编号 이름`.split(/\s+/),
);

function isHeaderWord(text: string): boolean {
  if (text.length > 40 || !/[^\d\s.,:/-]/.test(text)) return false;
  const words = text
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .split(/[\s_#\d()]+/)
    .filter(Boolean);
  return words.length <= 3 && WORDS.has(words.at(-1) ?? '');
}

/** Whether the cells are a, b, c or q1, q2, q3. */
function isEnumeration(texts: readonly string[]): boolean {
  const [first = ''] = texts;
  const stem = /^(\p{L}+[_ ]?)[01]$/u.exec(first)?.[1];
  const last = first.charCodeAt(first.length - 1);
  if (stem) return texts.every((text, at) => text === `${stem}${Number(first.at(-1)) + at}`);
  return /^a$/i.test(first) && texts.every((text, at) => text === String.fromCharCode(last + at));
}

/** The share of a row's filled cells that are usual names of columns. */
export function namesShare({ cells }: CellRow): number {
  const texts = cells.filter((cell) => !isBlank(cell)).map((cell) => cellText(cell).trim());
  if (texts.length > 1 && isEnumeration(texts)) return 1;
  return texts.filter(isHeaderWord).length / (texts.length || 1);
}

export const isUsualName = (text: string): boolean => isHeaderWord(text.trim());

const UNIT =
  /^(?:[([].*[)\]]|[%‰#]|\p{Sc}|°[CFK]?|deg ?[CF]?|[kMGmµun]?(?:m|g|s|l|L|V|A|W|Wh|Hz|Pa|J|N|B)[²³23]?(?:\/[a-z]{1,3}[²³23]?)?|cm|hPa|bar|K|h|min|sec|t|lbs?|ft|mph|rpm|ppm|dB|pcs|USD|EUR|GBP|CHF|JPY)$/u;

export const isUnit = (text: string): boolean => UNIT.test(text.trim());
