/** Makes a user's text safe for one line of a terminal: control and direction-changing characters become visible. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    '\t\n\r'.includes(character) ? ' ' : '\ufffd',
  );
}

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

/** Such as "1 chain" or "4,000 draws". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** To so many significant digits, never rounding whole digits away; a dash for an undefined number. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return '-';
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-3 || size >= 1e7) return value.toExponential(digits - 1).replace('e+', 'e');
  return size >= 10 ** digits - 0.5 ? formatCount(value) : value.toPrecision(digits);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(Math.max(1, bytes)) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function formatDuration(seconds: number): string {
  if (!Number.isFinite(seconds)) return '-';
  if (seconds < 9.95) return `${seconds.toFixed(seconds < 1 ? 2 : 1)}s`;
  const whole = Math.round(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m${twoDigits(whole % 60)}s`;
  return `${Math.floor(whole / 3600)}h${twoDigits((whole % 3600) / 60)}m`;
}

/** A command line that a POSIX shell splits back into these words. */
export function shellWords(words: string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}

/** Hides the user name, password and query of any Redis URL in the text. */
export function withoutCredentials(text: string): string {
  return text.replace(/(rediss?:\/\/)(?:\S*@)?([^\s?']*)(?:\?[^\s']*)?/gi, '$1$2');
}
