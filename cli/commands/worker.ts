import type { Command } from 'commander';
import { workersOption } from '../options/run.js';
import { tell } from '../wait.js';

export function register(program: Command): void {
  program
    .command('worker')
    .description('run chains on this machine for the runs on a Redis server')
    .option(
      '--redis <url>',
      'the server, such as redis://:PASSWORD@HOST:6379; use rediss: for TLS (default: $SADA_REDIS_URL)',
    )
    .addOption(workersOption())
    .option(
      '--model <path>',
      'also serve the model that this module defines; may be repeated',
      (path, paths: string[] = []) => [...paths, path],
    )
    .addHelpText('after', '\nExample:\n  sada worker --redis redis://labserver:6379')
    .action(async (flags: { redis?: string; workers?: number; model?: string[] }) => {
      const { serve } = await import('../../src/coordinator/cluster/serve.js');
      const stop = new AbortController();
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
      process.on('SIGHUP', () => process.stderr.isTTY && stop.abort());
      const redis = flags.redis ?? process.env.SADA_REDIS_URL ?? '';
      await serve({ redis, workers: flags.workers, models: flags.model ?? [], signal: stop.signal, log: tell });
      // If Redis is away, BullMQ's own connection may go on trying to reach it.
      process.exit();
    });
}
