// What people write by hand: the AWS SDK, a parser from npm and a loop.
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { answerOf, job, report } from './timed.mjs';

const { endpoint, region, bucket, accesskey, secretkey } = job.store;
const client = new S3Client({
  endpoint,
  region,
  forcePathStyle: true,
  credentials: { accessKeyId: accesskey, secretAccessKey: secretkey },
});

const PARSERS = {
  'csv-parse': async (body) => body.pipe((await import('csv-parse')).parse({ columns: true })),
  async 'fast-xml-parser'(body) {
    const { XMLParser } = await import('fast-xml-parser');
    return new XMLParser({ ignoreAttributes: false }).parse(await body.transformToString()).sales.sale;
  },
  async xlsx(body) {
    const XLSX = await import('xlsx');
    const book = XLSX.read(await body.transformToByteArray(), { dense: true, cellText: false, cellHTML: false });
    return XLSX.utils.sheet_to_json(book.Sheets.Sales);
  },
};

const dayOf = (placed) =>
  typeof placed === 'string' ? placed : new Date((placed - 25_569) * 86_400_000).toISOString().slice(0, 10);

await report(async () => {
  const { Body } = await client.send(new GetObjectCommand({ Bucket: bucket, Key: job.key }));
  if (!job.parser) return void (await Body.transformToByteArray());
  const groups = new Map();
  const add = ({ region, qty, price, placed }) => {
    const group = groups.get(region) ?? groups.set(region, { count: 0, cents: 0, last: placed }).get(region);
    group.count++;
    group.cents += qty * Math.round(price * 100);
    if (placed > group.last) group.last = placed;
  };
  const sales = await PARSERS[job.parser](Body);
  if (Array.isArray(sales)) sales.forEach(add);
  else await new Promise((resolve, reject) => sales.on('data', add).on('end', resolve).on('error', reject));
  return answerOf(
    [...groups].map(([name, { count, cents, last }]) => [name, count, (cents / 100).toFixed(2), dayOf(last)]).sort(),
  );
});
client.destroy();
