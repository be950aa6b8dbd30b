// Teiid, through a command that answers a {"sql": ...} line with a {"rows": ...} line from the files in its folder.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { answerOf, job, report } from './timed.mjs';

const teiid = spawn(job.command, { cwd: job.folder, stdio: ['pipe', 'pipe', 'ignore'] });
const replies = createInterface({ input: teiid.stdout })[Symbol.asyncIterator]();
await report(async () => {
  teiid.stdin.write(`${JSON.stringify({ sql: job.sql })}\n`);
  const { value } = await replies.next();
  const { rows, error } = JSON.parse(value.slice(value.indexOf('{')));
  if (error) throw new Error(error);
  return answerOf(rows);
});
teiid.stdin.end();
