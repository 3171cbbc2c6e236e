import { TestWorkflowEnvironment, type ExistingServerTestWorkflowEnvironmentOptions } from '@temporalio/testing';
import { startEngine, type EngineOptions } from '../../engine/index.js';

export interface TestEnvironmentOptions
  extends
    Pick<EngineOptions, 'db' | 'timeSkipping' | 'searchAttributes' | 'dynamicConfig'>,
    Pick<ExistingServerTestWorkflowEnvironmentOptions, 'namespace' | 'client' | 'plugins'> {}

/** The SDK's public `createFromExistingServer` always turns time skipping off; this is the function behind it. */
interface Factory {
  create(options: object): Promise<TestWorkflowEnvironment>;
}

/**
 * The SDK's test environment, on an engine in this process: nothing is downloaded or spawned. With `timeSkipping` it
 * is what `createTimeSkipping` gives, and without, what `createLocal` gives. `teardown` stops the engine.
 */
export async function createTestEnvironment(options: TestEnvironmentOptions = {}): Promise<TestWorkflowEnvironment> {
  const { namespace = 'default', client, plugins, ...engineOptions } = options;
  const engine = await startEngine({ ...engineOptions, port: 0, namespaces: [namespace] });
  try {
    const environment = await (TestWorkflowEnvironment as unknown as Factory).create({
      server: { type: 'existing' },
      address: engine.address,
      supportsTimeSkipping: Boolean(options.timeSkipping),
      namespace,
      client,
      plugins,
    });
    const disconnect = environment.teardown.bind(environment);
    environment.teardown = () => disconnect().finally(() => engine.close());
    return environment;
  } catch (error) {
    await engine.close();
    throw error;
  }
}
