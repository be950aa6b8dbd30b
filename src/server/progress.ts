// A statement's progress, as interim replies for a client that asks for them. Some clients take one for the final reply.
import type { Progress } from '../engine/context.js';
import type { Exchange } from './exchange.js';

const PROGRESS_MILLISECONDS = 250;

/** Passes on the first step, and then one in each interval. */
export function throttled(tell: (progress: Progress) => void): (progress: Progress) => void {
  let next = 0;
  return (progress) => {
    if (performance.now() < next) return;
    next = performance.now() + PROGRESS_MILLISECONDS;
    tell(progress);
  };
}

export const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** With `Prefer: processing`, a function that sends a step as a 102 reply. */
export function progressSender({ request, response }: Exchange): ((progress: Progress) => void) | undefined {
  const isWanted = /(?:^|,)\s*processing\s*(?:[,;]|$)/i.test(request.get('prefer') ?? '');
  if (!isWanted || request.httpVersion !== '1.1') return undefined;
  return throttled((progress) => {
    const { socket, headersSent } = response;
    if (headersSent || !socket?.writable || socket.writableNeedDrain) return;
    // Node's own interim replies take no headers.
    socket.write(`HTTP/1.1 102 Processing\r\ns3rows-progress: ${asciiJson(progress)}\r\n\r\n`);
  });
}
