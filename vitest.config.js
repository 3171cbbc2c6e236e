import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const shared = {
  // graphql ships an ESM and a CommonJS build, and objects of one are refused by the other.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') }] },
};
const limits = { testTimeout: 120_000, hookTimeout: 120_000, pool: 'forks' };

/** From the project with the longest files to that with the shortest, so that no worker ends the run alone. */
const PROJECT_ORDER = ['external', 'local', 'distributed', 'postgres'];

class LongFilesFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project }) => PROJECT_ORDER.indexOf(project.name);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: LongFilesFirst },
    projects: [
      // Needs only Node and npm.
      { ...shared, test: { ...limits, name: 'local', include: ['test/**/*.test.js'], exclude: ['test/external/**'] } },
      // Needs outside programs: Temporal, PostgreSQL, NATS, Chromium, Go, Python and Java.
      { ...shared, test: { ...limits, name: 'external', include: ['test/external/**/*.test.js'] } },
      // The suites that open their database with test/support/database.js, once more on PostgreSQL.
      {
        ...shared,
        test: {
          ...limits,
          name: 'postgres',
          globalSetup: 'test/support/postgres-project.js',
          include: [
            'test/{database,access,api,events,warehouse}/**/*.test.js',
            'test/import/{import,mapping,tables}.test.js',
          ],
        },
      },
      // The suites that start a whole system with test/support/system.js, on Temporal, PostgreSQL and NATS.
      {
        ...shared,
        test: {
          ...limits,
          name: 'distributed',
          globalSetup: 'test/support/distributed-project.js',
          include: ['test/{system,flows,rest}/**/*.test.js', 'test/load/scenario.test.js'],
        },
      },
    ],
  },
});
