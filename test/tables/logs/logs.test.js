import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { useConnector } from '../../support/connector.js';
import { failure } from '../reading.js';

const S3_START = 'ab12 depot [01/May/2024:10:00:02 +0200] 192.0.2.1 - R1 REST.GET.OBJECT a%20b.txt';
const S3_OLD = `${S3_START} "GET /a%20b.txt HTTP/1.1" 200 - 12 5000000000 7 6 "-" "say "hi" 1.0" -`;
const S3_NEW = `${S3_START} - 404 NoSuchKey - - 7 - - - v1 aG9zdA== SigV4 AES AuthHeader s3.example TLSv1.3 - Yes eu-west-1`;
const ALB =
  'h2 2024-05-01T10:00:02.186641Z app/shop/50dc 2001:db8::1:2817 - -1 -1 -1 503 - 34 366 ' +
  '"GET https://shop.example:443/a b HTTP/2.0" "curl/8" AES TLSv1.2 - "Root=1-58" "shop.example" "-" 0 ' +
  '2024-05-01T10:00:01.364000Z "waf,forward" "-" "-" "10.0.0.1:80 10.0.0.2:80" "-" "-" "-" TID_1';
const CONNECTION = '2024-05-01T10:00:02.514108Z 192.0.2.1 36280 443 TLSv1.2 AES 4.036 "CN=a b" - - Success TID_1';
const ELB =
  '2024-05-01T10:00:02.945958Z shop 192.0.2.1:2817 10.0.0.1:80 0.000073 0.001 0.000057 200 200 0 29 "GET http://a/ HTTP/1.1" "curl/8" - -';
const NLB =
  'tls 2.0 2024-05-01T10:00:02 net/shop/c6e g3d 192.0.2.1:51341 10.0.0.1:443 5 2 98 246 - arn:c - AES tlsv12 - a.example h2 h2 "h2","http/1.1" 2024-05-01T10:00:01';
const W3C = '#Version: 1.0\n#Fields: date time sc-status cs(User-Agent) time-taken\n';
const FLOW = '2 012345678901 eni-1 10.0.0.1 10.0.0.2 20641 22 6 20 4249 1714557602 1714557662 ACCEPT OK\n';
const FLOW_HEADER =
  'version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status\n';
const NO_FLOW = '2 012345678901 eni-1 - - - - - - - 1714557602 1714557662 - NODATA\n';

const fixture = useConnector({
  's3/a': `${S3_OLD}\n`,
  's3/b': `${S3_NEW}\n`,
  'alb.log.gz': gzipSync(`${ALB}\n`),
  later: `${ALB} "-" "-" "-" new\n`,
  connection: `${CONNECTION}\n`,
  elb: `${ELB}\n`,
  nlb: `${NLB}\n`,
  cloudfront: `${W3C}2024-05-01\t10:00:02\t000\tcurl/8%20x\t0.002\n${W3C}2024-05-01\t10:00:03\t404\t-\t1\n`,
  iis: `#Software: IIS\r\n${W3C.replaceAll('\n', '\r\n')}2024-05-01 10:00:02 200 curl/8+x 15\r\n`,
  changed: `${W3C}2024-05-01 10:00:02 200 - 1\n#Fields: date\n2024-05-02\n`,
  flow: FLOW_HEADER + FLOW + NO_FLOW,
  'bare-flow': FLOW,
  'long-flow': `${FLOW_HEADER}${(FLOW + NO_FLOW).repeat(5000)}`,
  'own-flow': 'vpc-id srcaddr bytes \nvpc-1 10.0.0.1 7 \n',
  damaged: `; by hand\n${S3_OLD}\n${S3_OLD.replace(' 200 ', ' OK ')}\n${S3_START}\n`,
});

describe('reads by its first line', () => {
  it.each([
    [
      's3/*',
      '"time", "key", http_status, object_size, user_agent, error_code, source_region',
      ['2024-05-01T08:00:02', 'a%20b.txt', 200, 5000000000n, 'say "hi" 1.0', null, null],
      ['2024-05-01T08:00:02', 'a%20b.txt', 404, null, null, 'NoSuchKey', 'eu-west-1'],
    ],
    [
      'alb.log.gz',
      '"time", client_ip, client_port, target_ip, elb_status_code, request, target_port_list, conn_trace_id',
      [
        '2024-05-01T10:00:02.186641',
        '2001:db8::1',
        2817,
        null,
        503,
        'GET https://shop.example:443/a b HTTP/2.0',
        '10.0.0.1:80 10.0.0.2:80',
        'TID_1',
      ],
    ],
    ['later', 'conn_trace_id, column36', ['TID_1', 'new']],
    ['connection', 'client_port, tls_handshake_latency, leaf_client_cert_subject', [36280, '4.036', 'CN=a b']],
    ['elb', 'backend_port, request_processing_time, user_agent', [80, '0.000073', 'curl/8']],
    ['nlb', 'destination_port, sent_bytes, alpn_client_preference_list', [443, 246n, '"h2","http/1.1"']],
    ['cloudfront', '"date", "sc-status", "cs(User-Agent)"', ['2024-05-01', 0, 'curl/8%20x'], ['2024-05-01', 404, null]],
    ['iis', '"time", "time-taken"', ['10:00:02', '15']],
    ['flow', '"account-id", dstport, bytes', ['012345678901', 22, 4249n], ['012345678901', null, null]],
    ['long-flow', 'COUNT(*), COUNT(srcaddr), MAX(bytes), MAX("account-id")', [10_000, 5000, 4249n, '012345678901']],
    ['bare-flow', 'srcaddr, "log-status"', ['10.0.0.1', 'OK']],
    ['own-flow', '*', ['vpc-1', '10.0.0.1', 7n]],
  ])('%s', async (path, columns, ...rows) => {
    const result = await fixture.s3.query(`SELECT ${columns} FROM '${path}'`);
    expect([result.rows, result.warnings]).toEqual([rows, []]);
  });
});

it('refuses a log whose fields change', async () =>
  expect(await fixture.failure("SELECT * FROM 'changed'")).toMatchObject(
    failure('malformed_file', 'Line 4', '#Fields'),
  ));

it("obeys READ's options", async () => {
  const options = "format=>'s3_access_log', comment=>';', nulls=>'R1', types=>'total_time string', errors=>'bad'";
  const sql = `SELECT request_id, total_time, http_status, bad IS NOT NULL FROM READ('damaged', ${options})`;
  expect(await fixture.rows(sql)).toEqual([
    [null, '7', 200, false],
    [null, '7', null, true],
    [null, null, null, true],
  ]);
});
