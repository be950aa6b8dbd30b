import { z } from 'zod';
import type { Backend } from '../../connector/api.js';
import { READ_OPTIONS } from '../../engine/paths/options.js';
import { describeFunctions } from '../../functions/reference.js';
import type { Replica } from '../cluster/replica.js';
import { valueOf, type Executor } from '../executor.js';
import { sendJson } from '../reply.js';
import { jsonOf } from '../request.js';
import { RESULT_OPTIONS, sendQuery } from '../results.js';
import type { Route } from '../route.js';
import { COLUMNS, WARNINGS } from '../schemas.js';

const QUERY = z
  .strictObject({
    sql: z.string().describe("One statement in Teiid's SQL."),
    params: z.array(z.unknown()).nullish().describe('A value for each `?`.'),
    payload: z
      .union([z.string(), z.record(z.string(), z.string())])
      .optional()
      .describe('What COMMANDPAYLOAD returns.'),
  })
  .meta({ examples: [{ sql: "SELECT * FROM 'g2.txt' WHERE e1 > ?", params: [5] }] });

const DESCRIBE = z
  .strictObject({
    path: z.string().describe('A key, a glob, a folder or an `s3://bucket/key` URL.'),
    ...READ_OPTIONS.shape,
  })
  .meta({ examples: [{ path: 'g2.txt' }] });

const DESCRIPTION = z.object({
  key: z.string(),
  format: z.string(),
  sheets: z.array(z.string()).optional(),
  columns: COLUMNS,
  sql: z.string().describe('A query that spells out the columns and how to read them.'),
  warnings: WARNINGS,
});

const TRANSLATE = z
  .strictObject({ sql: z.string(), dialect: z.string().describe('The target database, such as `ORACLE`.') })
  .meta({ examples: [{ sql: "SELECT LOCATE('a', name) FROM people", dialect: 'ORACLE' }] });

export const sqlRoutes = (backend: Backend, executor: Executor, replica?: Replica): Route[] => [
  {
    method: 'POST',
    path: '/v1/query',
    statement: true,
    operation: {
      id: 'query',
      tag: 'SQL',
      summary: 'Run a statement',
      query: RESULT_OPTIONS,
      headers: { prefer: '`processing` asks for 102 replies meanwhile, each with an `S3Rows-Progress` header.' },
      body: QUERY,
      reply: 'rows',
    },
    async handle(exchange) {
      const query = await jsonOf(exchange, backend.limits, QUERY);
      if (await replica?.forward(exchange, query)) return;
      await sendQuery(exchange, executor, query);
    },
  },
  {
    method: 'POST',
    path: '/v1/describe',
    statement: true,
    operation: {
      id: 'describe',
      tag: 'SQL',
      summary: "Work out an object's format, columns and query",
      body: DESCRIBE,
      reply: DESCRIPTION,
    },
    async handle(exchange) {
      const input = await jsonOf(exchange, backend.limits, DESCRIBE);
      sendJson(exchange, await valueOf(executor.run('describe', input, exchange.call)));
    },
  },
  {
    method: 'POST',
    path: '/v1/translate',
    statement: true,
    operation: {
      id: 'translate',
      tag: 'SQL',
      summary: "Rewrite a statement in another database's SQL",
      body: TRANSLATE,
      reply: z.object({ sql: z.string(), warnings: WARNINGS.optional() }),
    },
    async handle(exchange) {
      const input = await jsonOf(exchange, backend.limits, TRANSLATE);
      const translation = await valueOf(executor.run('translate', input, exchange.call));
      sendJson(exchange, translation.warnings.length > 0 ? translation : { sql: translation.sql });
    },
  },
  {
    method: 'GET',
    path: '/v1/functions',
    operation: {
      id: 'listFunctions',
      tag: 'SQL',
      summary: 'List the scalar functions',
      reply: z.object({ functions: z.array(z.looseObject({ name: z.string(), doc: z.string() })) }),
    },
    handle: async (exchange) => sendJson(exchange, { functions: describeFunctions(await backend.functions()) }),
  },
];
