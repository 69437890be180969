import type { Redis } from 'ioredis';
import { type Member, memberSchema, PREFIX } from './messages.js';

const SILENCE_MEANS_GONE_SECONDS = 10;

function parseMember(text: string | null): Member | undefined {
  try {
    return memberSchema.parse(JSON.parse(text ?? ''));
  } catch {
    return undefined;
  }
}

/** Who is there now. Members announce themselves again and again, so a roster survives an emptied server. */
export class Roster {
  readonly #index: string;

  constructor(
    readonly redis: Redis,
    kind: 'runs' | 'workers',
  ) {
    this.#index = `${PREFIX}:${kind}`;
  }

  async announce(member: Member): Promise<void> {
    await Promise.all([
      this.redis.set(`${this.#index}:${member.id}`, JSON.stringify(member), 'EX', SILENCE_MEANS_GONE_SECONDS),
      this.redis.sadd(this.#index, member.id),
      this.redis.expire(this.#index, SILENCE_MEANS_GONE_SECONDS),
    ]);
  }

  async leave(id: string): Promise<void> {
    await Promise.all([this.redis.del(`${this.#index}:${id}`), this.redis.srem(this.#index, id)]);
  }

  async members(): Promise<Member[]> {
    const ids = await this.redis.smembers(this.#index);
    if (ids.length === 0) return [];
    const notices = await this.redis.mget(ids.map((id) => `${this.#index}:${id}`));
    const gone = ids.filter((_, at) => notices[at] === null);
    if (gone.length > 0) await this.redis.srem(this.#index, gone);
    return notices.flatMap((notice) => parseMember(notice) ?? []);
  }
}
