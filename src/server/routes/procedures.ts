import { z } from 'zod';
import type { Backend } from '../../connector/api.js';
import { parametersOf } from '../../s3/invoke.js';
import type { Procedure } from '../../s3/procedure.js';
import type { Exchange } from '../exchange.js';
import type { Executor } from '../executor.js';
import { sendJson } from '../reply.js';
import { jsonOf, pathAfter } from '../request.js';
import { RESULT_OPTIONS, sendResult } from '../results.js';
import type { Route } from '../route.js';
import { COLUMNS } from '../schemas.js';

const PREFIX = '/v1/procedures/';

/** The procedure's own definition checks the arguments, as it does for SQL and the library. */
const ARGUMENTS = z.looseObject({});

const SIGNATURE = z.object({
  name: z.string(),
  doc: z.string(),
  access: z.enum(['read', 'write']).describe('The role that a caller needs.'),
  parameters: z.array(
    z.object({ name: z.string(), type: z.string(), required: z.boolean(), secret: z.boolean(), doc: z.string() }),
  ),
  columns: COLUMNS,
});

function signatureOf(procedure: Procedure): unknown {
  const { name, doc, access, columns } = procedure;
  return { name, doc, access, parameters: parametersOf(procedure), columns };
}

export function procedureRoutes(backend: Backend, executor: Executor): Route[] {
  async function call(exchange: Exchange): Promise<void> {
    const args = await jsonOf(exchange, backend.limits, ARGUMENTS);
    const name = pathAfter(exchange, PREFIX);
    await sendResult(exchange, (format) => executor.run('call', { name, args, ...format }, exchange.call));
  }

  return [
    {
      method: 'GET',
      path: '/v1/procedures',
      operation: {
        id: 'listProcedures',
        tag: 'Procedures',
        summary: 'List the procedures, with their parameters and columns',
        reply: z.object({ procedures: z.array(SIGNATURE) }),
      },
      handle: (exchange) => sendJson(exchange, { procedures: backend.procedures.map(signatureOf) }),
    },
    ...backend.procedures.map(({ name, doc, parameters }): Route => ({
      method: 'POST',
      path: PREFIX + name,
      operation: {
        id: name,
        tag: 'Procedures',
        summary: doc,
        query: RESULT_OPTIONS,
        body: parameters,
        reply: 'rows',
      },
      handle: call,
    })),
    {
      method: 'POST',
      path: `${PREFIX}{name}`,
      statement: true,
      operation: {
        id: 'callProcedure',
        tag: 'Procedures',
        summary: 'Call any procedure, also one that the VDB file defines',
        query: RESULT_OPTIONS,
        body: ARGUMENTS,
        reply: 'rows',
      },
      handle: call,
    },
  ];
}
