// The JSON shapes that several routes share.
import { z } from 'zod';

export const COLUMNS = z.array(
  z.object({ name: z.string(), type: z.string().describe("Teiid's name of the type, such as `integer` or `date[]`.") }),
);

export const WARNINGS = z.array(z.object({ code: z.string(), detail: z.string() }));

export const RESULT = z.object({
  columns: COLUMNS,
  rows: z
    .array(z.array(z.unknown()))
    .describe('A `long` is a number with all its digits. Decimals and dates are strings, and bytes are base64.'),
  warnings: WARNINGS,
});

export const PROBLEM = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.string().describe('The stable name of the kind of failure.'),
  detail: z.string().describe('The cause, and what to do.'),
  key: z.string().optional().describe("The object's key."),
  line: z.int().optional().describe('The line of the object, or of the SQL when `offset` is set; from 1.'),
  column: z.union([z.string(), z.int()]).optional().describe("A column's name, or a position in the line from 1."),
  cell: z.string().optional().describe("A workbook's cell."),
  value: z.string().optional().describe('The text that did not fit.'),
  offset: z.int().optional().describe('The position in the SQL, in UTF-16 units from 0.'),
  limit: z.string().optional().describe('The name of the limit that was passed.'),
  requestId: z.string().optional().describe('Also in the log and in the X-Request-Id header.'),
});
