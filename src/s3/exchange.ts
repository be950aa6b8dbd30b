// Steps of our own in one command, next to the transport. They work on a caller's client as on ours.
import type { Reply, SignedRequest } from './http-handler.js';

type Handler = (args: { request: unknown }) => Promise<{ response: unknown }>;

interface Command {
  readonly middlewareStack: {
    add(middleware: never, options: { step: 'deserialize'; priority: 'low' }): void;
  };
}

function wrap(command: Command, middleware: (next: Handler) => Handler): void {
  command.middlewareStack.add(middleware as never, { step: 'deserialize', priority: 'low' });
}

/** Shows `look` each reply before the SDK reads it. It may change the reply. */
export function onExchange(command: Command, look: (request: SignedRequest, reply: Reply) => Promise<void>): void {
  wrap(command, (next) => async (args) => {
    const result = await next(args);
    await look(args.request as SignedRequest, result.response as Reply);
    return result;
  });
}

/** Adds headers after signing. Google's store changes Accept-Encoding before it checks the signature. */
export function addUnsigned(command: Command, headers: Readonly<Record<string, string>>): void {
  wrap(command, (next) => (args) => {
    Object.assign((args.request as SignedRequest).headers, headers);
    return next(args);
  });
}
