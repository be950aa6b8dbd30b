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

export default defineConfig({
  test: {
    globalSetup: ['test/support/fresh-build.js'],
    projects: [
      {
        test: {
          ...shared,
          name: 'node',
          include: ['test/**/*.test.{js,ts}'],
          exclude: NEEDS_SERVICES.map((name) => `test/${name}/**`),
        },
      },
      ...NEEDS_SERVICES.map((name) => ({ test: { ...shared, name, include: [`test/${name}/**/*.test.{js,ts}`] } })),
    ],
  },
});
