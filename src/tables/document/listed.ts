const MOST_LISTED = 8;

/** The first few of some paths, for a message. */
export const listed = (paths: readonly string[]): string =>
  paths.slice(0, MOST_LISTED).join(', ') + (paths.length > MOST_LISTED ? ', …' : '');
