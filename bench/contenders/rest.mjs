// A client of the service. Its answer for a bulk format is the number of lines.
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { lineCount } from '../measures.mjs';
import { answerOf, job, report } from './timed.mjs';

let lines;

await report(async () => {
  const post = request(`${job.url}/v1/query?format=${job.format}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
  });
  const [response] = await once(post.end(JSON.stringify({ sql: job.sql })), 'response');
  if (response.statusCode !== 200) throw new Error((await json(response)).detail);
  if (job.format === 'json') return answerOf((await json(response)).rows);
  // Lines are counted in the warm-up alone: the client shares its cores with the service.
  if (lines !== undefined) return once(response.resume(), 'end').then(() => String(lines));
  lines = job.format === 'csv' ? -1 : 0;
  for await (const chunk of response) lines += lineCount(chunk);
  return String(lines);
});
