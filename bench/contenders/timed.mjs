// A contender runs in a process of its own, so that its peak memory is its own. Its job is its one argument.
import { median } from '../measures.mjs';

export const job = JSON.parse(process.argv[2]);

/** Warms up, times `work` and prints the result. `before` runs outside the clock. */
export async function report(work, before = async () => {}) {
  const times = [];
  let answer;
  for (let run = -(job.warmUps ?? 1); run < job.runs; run++) {
    await before();
    const start = performance.now();
    answer = await work();
    if (run >= 0) times.push((performance.now() - start) / 1000);
  }
  console.log(JSON.stringify({ seconds: median(times), megabytes: process.resourceUsage().maxRSS / 1024, answer }));
}

/** Rows as text that every contender can give alike. */
export const answerOf = (rows) => rows.map((row) => row.join(' ')).join('; ');
