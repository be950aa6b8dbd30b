import { once } from 'node:events';
import type { Backend } from '../../connector/api.js';
import type { Replica } from '../../server/cluster/replica.js';
import { clusterSettingsOf } from '../../server/cluster/settings.js';
import type { Executor } from '../../server/executor.js';
import { createLog } from '../../server/log.js';
import { ProcessExecutor } from '../../server/processes/executor.js';
import { startService, type Service } from '../../server/service.js';
import type { Flags } from '../flags.js';
import { interruptibly, withBackend } from '../session.js';
import { settingsOf, type Settings } from '../settings.js';
import { UsageError } from '../terminal.js';

async function replicaOf(
  backend: Backend,
  executor: Executor,
  { connector, service }: Settings,
): Promise<Replica | undefined> {
  const cluster = clusterSettingsOf(service, process.env);
  if (!cluster) return undefined;
  const { Replica } = await import('../../server/cluster/replica.js');
  return Replica.create(backend, executor, connector, cluster);
}

async function withExecutor(
  backend: Backend,
  settings: Settings,
  use: (executor: Executor) => Promise<void>,
): Promise<void> {
  const log = createLog(settings.service);
  const executor = new ProcessExecutor(settings.connector, {
    recover: (journal) => backend.recoverCopy(journal),
    report: (detail) => log.warn({ detail }, 'stopped COPY'),
  });
  try {
    await executor.start();
    await use(executor);
  } finally {
    await executor.close();
  }
}

/** Serves until `signal` is aborted, and then drains. */
export function serveUntil(
  signal: AbortSignal,
  settings: Settings,
  greet?: (executor: Executor, service: Service) => Promise<void>,
): Promise<void> {
  return withBackend(settings.connector, (backend) =>
    withExecutor(backend, settings, async (executor) => {
      const replica = await replicaOf(backend, executor, settings);
      const service = await startService(backend, settings.service, { executor, replica });
      try {
        await greet?.(executor, service);
        if (!signal.aborted) await once(signal, 'abort');
      } finally {
        await service.stop();
      }
    }),
  );
}

export async function serve(flags: Flags): Promise<void> {
  if (flags.role) throw new UsageError("--role is not for the service, whose callers have their tokens' roles.");
  const settings = await settingsOf(flags);
  await interruptibly((signal) => serveUntil(signal, settings));
}
