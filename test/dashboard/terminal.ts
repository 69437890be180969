import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CLI } from '../support/environment.js';
import { waitUntil } from '../support/runs.js';

const quoted = (word) => `'${String(word).replaceAll("'", `'\\''`)}'`;

/** The shell's words for the command. */
export const sadaLine = (...args) => [process.execPath, CLI, ...args].map(quoted).join(' ');

/** A shell in a real pseudo-terminal, on a tmux server of its own whose socket lies in `folder`. */
export function openTerminal(folder, width = 80, height = 24) {
  const env = { ...process.env, TMUX: '', NO_COLOR: undefined, FORCE_COLOR: undefined };
  const socket = join(folder, 'tmux');
  const tmux = (...args) =>
    spawnSync('tmux', ['-u', '-S', socket, '-f', '/dev/null', ...args.map(String)], {
      encoding: 'utf8',
      env,
    }).stdout;
  tmux(
    'start-server',
    ';',
    'set',
    '-g',
    'status',
    'off',
    ';',
    'new',
    '-d',
    '-c',
    folder,
    '-x',
    width,
    '-y',
    height,
    'sh',
  );
  const screen = (...flags) => tmux('capture-pane', '-p', ...flags);
  return {
    socket,
    screen,
    type: (line) => tmux('send-keys', '-l', `${line}\n`),
    press: (...keys) => tmux('send-keys', ...keys),
    resize: (columns, rows) => tmux('resize-window', '-x', columns, '-y', rows),
    /** Whether the ordinary screen is back, with its cursor and wrapping. */
    isRestored: () => tmux('display', '-p', '#{alternate_on}#{cursor_flag}#{wrap_flag}').trim() === '011',
    shows: (pattern) =>
      waitUntil(async () => {
        await new Promise((resolve) => setTimeout(resolve, 100));
        const text = screen();
        return pattern.test(text) && text;
      }, 60).catch(() => Promise.reject(new Error(`${pattern} never came. The screen:\n${screen()}`))),
    close: () => tmux('kill-server'),
  };
}
