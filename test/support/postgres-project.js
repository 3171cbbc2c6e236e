import { startPostgres } from './postgres.js';

/** Starts the one server that every suite of the `postgres` project makes its databases on. */
export default async function setup(project) {
  const server = await startPostgres();
  project.provide('postgresUrl', server.url);
  return () => server.close();
}
