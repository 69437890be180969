const SECONDS: Record<string, number> = { ms: 0.001, s: 1, sec: 1, m: 60, min: 60, h: 3600, d: 86_400 };
const BYTES: Record<string, number> = {
  ...{ b: 1, k: 1e3, kb: 1e3, m: 1e6, mb: 1e6, g: 1e9, gb: 1e9, t: 1e12, tb: 1e12 },
  ...{ kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 },
};

/** The sum of one or more amounts with units, or a bare number; undefined unless it is positive. */
function parseAmount(text: string, units: Record<string, number>): number | undefined {
  const compact = text.toLowerCase().replace(/\s+/g, '');
  const parts = [...compact.matchAll(/(\d+(?:\.\d+)?|\.\d+)([a-z]+)/gy)];
  const whole = parts.length > 0 && parts.map(([part]) => part).join('') === compact;
  const total = whole
    ? parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * units[unit], 0)
    : Number(compact);
  return Number.isFinite(total) && total > 0 ? total : undefined;
}

/** Seconds from such as `90`, `45m` or `1h30m`. */
export const parseDuration = (text: string): number | undefined => parseAmount(text, SECONDS);

/** Bytes from such as `500MB` or `2GiB`. */
export const parseBytes = (text: string): number | undefined => parseAmount(text, BYTES);
