import type { Evidence, Kind } from './evidence.js';

function united<Item>(first: readonly Item[] | undefined, second: readonly Item[] | undefined): Item[] | undefined {
  return first || second ? [...new Set([...(first ?? []), ...(second ?? [])])] : undefined;
}

/** The evidence of two parts of one column, in order. `linesBefore` is added to the line numbers of the second. */
export function joinEvidence(first: Evidence, second: Evidence, linesBefore = 0): Evidence {
  const kinds = { ...first.kinds };
  for (const [kind, count] of Object.entries(second.kinds) as [Kind, number][])
    kinds[kind] = (kinds[kind] ?? 0) + count;
  const laterText = second.firstText && { ...second.firstText, line: second.firstText.line + linesBefore };
  const looksDiffer = first.look && second.look && first.look !== second.look;
  return {
    ...second,
    ...first,
    kinds,
    wholeDigits: Math.max(first.wholeDigits, second.wholeDigits),
    scale: Math.max(first.scale, second.scale),
    significantDigits: Math.max(first.significantDigits, second.significantDigits),
    bits: Math.max(first.bits, second.bits),
    readings: united(first.readings, second.readings) ?? [],
    doubts: { ...second.doubts, ...first.doubts },
    firstText: first.firstText ?? laterText,
    look: looksDiffer ? 'other' : (first.look ?? second.look),
    markers: united(first.markers, second.markers),
    errorCells: united(first.errorCells, second.errorCells),
    currencies: united(first.currencies, second.currencies),
    unwrap: first.unwrap || second.unwrap,
  };
}
