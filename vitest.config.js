import { defineConfig } from 'vitest/config';

const shared = { env: { AWS_EC2_METADATA_DISABLED: 'true' }, testTimeout: 60_000, hookTimeout: 120_000 };

/** A suite in `test/<name>/` that needs more than Node, and so stays out of `npm test`. */
const NEEDS_SERVICES = [
  'localstack',
  'browser',
  'cluster',
  'databases',
  'package',
  'spark',
  'postgres',
  'ceph',
  'peers',
  'isolation',
];

/** These take long, or replace a module. They need only Node, and run as `npm run test:long`. */
const LONG = [
  'cli/commands',
  'cli/serve',
  'engine/paths/equivalence',
  'engine/results',
  'engine/values',
  's3/faults',
  's3/network',
  's3/quirks',
  's3/source',
  'tables/json/kernel',
  'tables/text/kernel',
].map((name) => `test/${name}.test.js`);

export default defineConfig({
  test: {
    globalSetup: ['test/support/fresh-build.js'],
    projects: [
      {
        test: {
          ...shared,
          name: 'node',
          include: ['test/**/*.test.{js,ts}'],
          exclude: [...LONG, ...NEEDS_SERVICES.map((name) => `test/${name}/**`)],
        },
      },
      { test: { ...shared, name: 'long', include: LONG } },
      ...NEEDS_SERVICES.map((name) => ({ test: { ...shared, name, include: [`test/${name}/**/*.test.{js,ts}`] } })),
    ],
  },
});
