/** An error's class and call frames, without its message. */
export function framesOf(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  const frames = error.stack?.replace(error.message, '').match(/(?<=^ +at ).+/gm) ?? [];
  return [error.name, ...frames];
}
