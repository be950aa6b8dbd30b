// Times s3rows beside its peers on one LocalStack: npm run bench [-- WORK...]. docs/performance.md has the method.
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnector } from '../dist/src/index.js';
import { exitOnSignals, startLocalStack } from '../localstack/localstack.mjs';
import { environmentOf, start } from '../test/support/command.js';
import { fileNamed } from './files.mjs';
import { worksOn } from './works.mjs';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
exitOnSignals();
const localstack = await startLocalStack({ bucket: 'bench' });
const store = localstack.options;
const s3 = createConnector({ ...store, cache: false });
const folder = mkdtempSync(join(tmpdir(), 's3rows-bench-'));
const services = [];
const uploaded = new Set((await s3.query('SELECT Key FROM Bucket')).rows.flat());

async function upload(key, file = key) {
  if (!uploaded.has(key)) await s3.saveFile({ name: key, contents: createReadStream(await fileNamed(file)) });
  uploaded.add(key);
}

function serve(...flags) {
  services.push(
    start(['serve', '--port', '0', ...flags], { env: { ...environmentOf(store), S3ROWS_CACHE_DIR: folder } }),
  );
  return services.at(-1).listening();
}

const figures = ({ seconds, megabytes }) =>
  `${seconds.toFixed(seconds < 1 ? 3 : 2)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ''}`;

function comparison({ name, ours, peer, peerName, otherAnswer }) {
  if (!peer) return `${figures(ours)} | ${peerName}: skipped, not installed`;
  if (!otherAnswer && ours.answer !== peer.answer)
    throw new Error(`${name}: we answer\n${ours.answer}\nbut ${peerName}\n${peer.answer}`);
  const ratio = ours.seconds / peer.seconds;
  return `${figures(ours)} | ${peerName}: ${figures(peer)} | ${ratio < 0.5 ? `${(1 / ratio).toFixed(1)} times faster` : `${ratio.toFixed(2)} of its time`}`;
}

try {
  const works = worksOn({ store, upload, serve });
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(works);
  const unknown = wanted.find((name) => !works[name]);
  if (unknown) throw new Error(`There is no work ${unknown}. There are ${Object.keys(works).join(', ')}.`);
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
  for (const name of wanted)
    for await (const line of works[name]()) console.log(`${line.name.padEnd(34)}${line.text ?? comparison(line)}`);
} finally {
  await Promise.all([s3.close(), ...services.map((service) => service.stop())]);
  await localstack.close();
  rmSync(folder, { recursive: true });
}
