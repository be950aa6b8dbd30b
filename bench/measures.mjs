export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function lineCount(bytes) {
  let lines = 0;
  for (let at = 0; (at = bytes.indexOf(10, at) + 1);) lines++;
  return lines;
}
