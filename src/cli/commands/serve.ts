import { once } from 'node:events';
import type { Backend } from '../../connector/api.js';
import type { Replica } from '../../server/cluster/replica.js';
import { clusterSettingsOf } from '../../server/cluster/settings.js';
import { startService, type Service } from '../../server/service.js';
import type { Flags } from '../flags.js';
import { interruptibly, withBackend } from '../session.js';
import { settingsOf, type Settings } from '../settings.js';
import { UsageError } from '../terminal.js';

async function replicaOf(backend: Backend, { connector, service }: Settings): Promise<Replica | undefined> {
  const cluster = clusterSettingsOf(service, process.env);
  if (!cluster) return undefined;
  const { Replica } = await import('../../server/cluster/replica.js');
  return Replica.create(backend, connector, cluster);
}

/** Serves until `signal` is aborted, and then drains. */
export function serveUntil(
  signal: AbortSignal,
  settings: Settings,
  greet?: (backend: Backend, service: Service) => Promise<void>,
): Promise<void> {
  return withBackend(settings.connector, async (backend) => {
    const replica = await replicaOf(backend, settings);
    await backend.warmUp();
    const service = await startService(backend, settings.service, replica);
    try {
      await greet?.(backend, service);
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await service.stop();
    }
  });
}

export async function serve(flags: Flags): Promise<void> {
  if (flags.role) throw new UsageError("--role is not for the service, whose callers have their tokens' roles.");
  const settings = await settingsOf(flags);
  await interruptibly((signal) => serveUntil(signal, settings));
}
