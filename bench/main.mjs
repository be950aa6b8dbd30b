// Times s3rows beside its peers: npm run bench [-- WORK or GROUP...]. docs/performance.md has the method.
import { availableParallelism, cpus } from 'node:os';
import { exitOnSignals } from '../localstack/localstack.mjs';
import { startDeclaredStore } from './declared/store.mjs';
import { declaredWorks } from './declared/works.mjs';
import { startLake } from './lake/store.mjs';
import { lakeWorks } from './lake/works.mjs';
import { reportOf } from './report.mjs';

/** A group's works share a store, which starts only if one of them is wanted. */
const GROUPS = [
  { name: 'lake', startStore: startLake, worksOn: lakeWorks },
  { name: 'declared', startStore: startDeclaredStore, worksOn: declaredWorks },
];

const namesIn = (group) => Object.keys(group.worksOn({}));

async function runGroup(group, names) {
  const store = await group.startStore();
  try {
    const works = group.worksOn(store);
    for (const name of names) for await (const line of works[name]()) console.log(reportOf(line));
  } finally {
    await store.close();
  }
}

process.env.AWS_EC2_METADATA_DISABLED = 'true';
exitOnSignals();

const known = GROUPS.flatMap((group) => [group.name, ...namesIn(group)]);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no work ${unknown}. There are ${known.join(', ')}.`);

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const group of GROUPS) {
  const names = namesIn(group).filter((name) => wanted.includes(name) || wanted.includes(group.name));
  if (names.length > 0) await runGroup(group, names);
}
