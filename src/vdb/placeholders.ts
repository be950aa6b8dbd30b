import type { Fault, Findings } from './findings.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const PLACEHOLDER = /\$\{(?:env[.:])?([A-Za-z_][\w.]*)(?::-?([^}]*))?\}/g;

/**
 * Fills `${NAME}`, `${env.NAME}` and `${NAME:default}` from the environment.
 * `faultAt` places an offset of the text, and `escape` keeps a value inside the literal that it stands in.
 */
export function fillPlaceholders(
  text: string,
  { env, findings }: { readonly env: Environment; readonly findings: Findings },
  faultAt: (offset: number) => Fault,
  escape = (value: string): string => value,
): string {
  return text.replace(PLACEHOLDER, (_, name: string, fallback: string | undefined, offset: number) => {
    const value = env[name];
    if (value !== undefined) return escape(value);
    if (fallback === undefined) findings.fail(faultAt(offset)(`The environment variable ${name} is not set.`));
    return fallback ?? 'unset';
  });
}
