import type { FunctionDefinition } from './definition.js';
import { describeFunctions, type FunctionDescription } from './reference.js';

const INTRODUCTION = `<!-- Written by scripts/write-function-reference.mjs from src/functions. -->

# Functions

Names are in any letter case. A null argument gives null unless the entry says otherwise. Positions count characters from
1, and times are in UTC. A function of \`double\` that would give NaN or an infinity is an error. Each example shows its
result as \`CAST(... AS string)\` writes it.

See also [number and date patterns](patterns.md), [user-defined functions](user-functions.md),
[sqltranslate](translate.md) and the [differences from Teiid](teiid.md).`;

function entryOf({ name, aliases, doc, syntax, signatures, example }: FunctionDescription): string {
  const result = example?.result === undefined ? '' : `\n-- ${example.result?.replaceAll('\n', '\\n') ?? 'null'}`;
  const types = signatures.filter((text) => text !== syntax).map((text) => `\`${text.slice(name.length)}\``);
  return [
    `### ${name}`,
    `\`${syntax}\``,
    aliases.length > 0 ? `${doc} Also named ${aliases.join(', ')}.` : doc,
    ...(types.length > 0 ? [`Types: ${types.join(', ')}`] : []),
    ...(example ? [`\`\`\`text\n${example.sql}${result}\n\`\`\``] : []),
  ].join('\n\n');
}

/** The text of docs/functions.md. */
export function referencePage(definitions: readonly FunctionDefinition[]): string {
  const descriptions = describeFunctions(definitions);
  const groups = [...new Set(descriptions.map(({ group }) => group))].map((heading) => ({
    heading,
    members: descriptions.filter(({ group }) => group === heading),
  }));
  const link = ({ name }: FunctionDescription): string => `[${name}](#${name.toLowerCase()})`;
  const contents = groups.map(({ heading, members }) => `- **${heading}:** ${members.map(link).join(', ')}`);
  const sections = groups.flatMap(({ heading, members }) => [`## ${heading}`, ...members.map(entryOf)]);
  return `${[INTRODUCTION, contents.join('\n'), ...sections].join('\n\n')}\n`;
}
