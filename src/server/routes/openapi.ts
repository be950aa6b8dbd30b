import { z } from 'zod';
import { readPackageJson } from '../../core/package-files.js';
import { PROBLEM_TYPE, sendJson } from '../reply.js';
import { MEDIA_TYPES, WARNINGS_HEADER } from '../results.js';
import type { Operation, Route } from '../route.js';
import { PROBLEM, RESULT } from '../schemas.js';

type Json = Record<string, unknown>;

const TEXT = { type: 'string' };

function jsonSchema(schema: z.ZodType): z.core.JSONSchema.JSONSchema {
  const converted = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return { ...converted, $schema: undefined };
}

const contentOf = (body: z.ZodType | string): Json =>
  typeof body === 'string' ? { [body]: {} } : { 'application/json': { schema: jsonSchema(body) } };

function parametersOf(path: string, { query, headers = {} }: Operation): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({ name, in: 'path', required: true }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    description: schema.description,
    schema: jsonSchema(schema),
  }));
  const inHeaders = Object.entries(headers).map(([name, description]) => ({ name, in: 'header', description }));
  return [...inPath, ...inQuery, ...inHeaders].map((parameter) => ({ schema: TEXT, ...parameter }));
}

function successOf({ reply }: Operation): Json {
  if (reply === undefined) return { 204: { description: 'Done.' } };
  if (reply === 'rows') return { 200: { $ref: '#/components/responses/Rows' } };
  return { 200: { description: 'Done.', content: contentOf(reply) } };
}

const operationOf = ({ path, open }: Route, operation: Operation): Json => ({
  operationId: operation.id,
  tags: [operation.tag],
  summary: operation.summary,
  security: open ? [] : undefined,
  parameters: parametersOf(path, operation),
  requestBody: operation.body && { required: true, content: contentOf(operation.body) },
  responses: { ...successOf(operation), default: { $ref: '#/components/responses/Problem' } },
});

const componentsOf = (): Json => ({
  securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  responses: {
    Rows: {
      description: 'The rows. A failure after the first byte breaks the connection off.',
      headers: {
        [WARNINGS_HEADER]: { description: 'For a format other than JSON, the warnings as a JSON array.', schema: TEXT },
      },
      content: { ...Object.fromEntries(MEDIA_TYPES.map((type) => [type, {}])), ...contentOf(RESULT) },
    },
    Problem: { description: 'A failure.', content: { [PROBLEM_TYPE]: { schema: jsonSchema(PROBLEM) } } },
  },
});

function documentOf(routes: readonly Route[]): Json {
  const { name, version, description, license } = readPackageJson();
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    if (route.operation) (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route, route.operation);
  }
  return {
    openapi: '3.1.0',
    info: { title: name, version, description, license: { name: license, identifier: license } },
    security: [{ token: [] }, {}],
    paths,
    components: componentsOf(),
  };
}

/** The route that describes the others. */
export function openApiRoute(routes: readonly Route[]): Route {
  let document: Json | undefined;
  return {
    method: 'GET',
    path: '/openapi.json',
    open: true,
    handle(exchange) {
      document ??= documentOf(routes);
      sendJson(exchange, { ...document, servers: [{ url: exchange.request.baseUrl || '/' }] });
    },
  };
}
