import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { InputError, messageOf, RunError } from '../../errors.js';

const CONNECT_MS = 10_000;

function canDecode(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** The URL with no user name, password or query: the only form that may be shown. */
export function publicAddress(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const isRedis = parsed && /^rediss?:$/.test(parsed.protocol) && parsed.hostname && /^(\/\d*)?$/.test(parsed.pathname);
  // An unescaped #, ? or / in a password ends the host early, and would leave the password's start as a port.
  if (isRedis && !`${parsed.search}${parsed.hash}`.includes('@') && canDecode(`${parsed.username}:${parsed.password}`))
    return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  throw new InputError(
    'Give --redis, or SADA_REDIS_URL, a URL such as redis://HOST:6379 (rediss: for TLS), with any special characters of a password percent-encoded.',
  );
}

/** Fails at once if the server cannot be used; after that it reconnects for as long as it takes. */
export async function connect(url: string): Promise<Redis> {
  const address = publicAddress(url);
  let [established, cause]: [boolean, unknown] = [false, undefined];
  // ioredis knows a scheme only in lower case, and with no space before it.
  const redis = new Redis(new URL(url).href, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (established ? Math.min(100 * attempt, 2000) : null),
  });
  redis.on('error', (error) => (cause ??= error));
  try {
    const answer = await within(
      CONNECT_MS,
      redis.connect().then(() => redis.ping()),
    );
    if (answer === undefined) throw new Error('no answer');
    // Refused a database by its number, ioredis carries on in database 0.
    if (cause) throw cause;
  } catch (error) {
    redis.disconnect();
    throw new RunError(
      `Cannot use Redis at ${address}: ${messageOf(cause ?? error).replace(/\.$/, '')}. Check that it runs, and the URL's password and scheme.`,
    );
  }
  established = true;
  // Every run that shares the connection listens on it, and so does each of its queues.
  redis.setMaxListeners(0);
  return redis;
}

/** Commands wait while the server is away, so whatever must end gives them only so long. */
export async function within<T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> {
  const settled = new AbortController();
  const late = setTimeout(milliseconds, undefined, { signal: settled.signal }).catch(() => undefined);
  return Promise.race([work, late]).finally(() => settled.abort());
}

/** Runs `step` now and then again after each pause. Returns the function that stops it, once a step under way ends. */
export function repeat(
  pauseMs: number,
  step: () => Promise<void>,
  onError: (error: unknown) => void,
): () => Promise<void> {
  const stopped = new AbortController();
  const loop = async (): Promise<void> => {
    while (!stopped.signal.aborted) {
      await step().catch(onError);
      await setTimeout(pauseMs, undefined, { signal: stopped.signal }).catch(() => undefined);
    }
  };
  const ended = loop();
  return () => {
    stopped.abort();
    return ended;
  };
}
