// The long run: npm run fuzz -- [--seconds N] [--seed N] [--count N] [PARSER ...]. It exits with 1 on a finding.
import { appendFileSync, mkdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { PARSERS, startFuzzer } from './fuzz.js';

const FINDINGS = '.cache/fuzz-findings.jsonl';

const number = (value) => ({ type: 'string', default: String(value) });
const options = { seconds: number(600), seed: number(Date.now() % 1e9), count: number(Infinity) };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const parsers = positionals.length > 0 ? positionals : PARSERS;
if (parsers.some((parser) => !PARSERS.includes(parser))) throw new Error(`The parsers are ${PARSERS.join(', ')}.`);

process.env.AWS_EC2_METADATA_DISABLED = 'true';
mkdirSync('.cache', { recursive: true });
const deadline = Date.now() + values.seconds * 1000;
const first = Number(values.seed);
const counts = Object.fromEntries(parsers.map((parser) => [parser, { rows: 0, refused: 0, findings: 0 }]));
const fuzzer = await startFuzzer();
console.log(`From the seed ${first}. Findings are added to ${FINDINGS}.`);
try {
  for (let seed = first; seed - first < values.count && Date.now() < deadline; seed++) {
    for (const parser of parsers) {
      const { outcome, finding } = await fuzzer.attempt(parser, seed);
      if (!finding) {
        counts[parser][outcome === 'rows' ? 'rows' : 'refused']++;
        continue;
      }
      counts[parser].findings++;
      appendFileSync(FINDINGS, `${JSON.stringify(finding)}\n`);
      console.log(`${finding.name}: ${finding.code}: ${finding.detail.split('\n')[0]}`);
      process.exitCode = 1;
    }
  }
} finally {
  await fuzzer.close();
}
console.table(counts);
