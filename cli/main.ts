#!/usr/bin/env node
import { CommanderError } from 'commander';
import { withoutCredentials } from '../src/data/text.js';
import { InputError, messageOf } from '../src/errors.js';
import { isUtf8Terminal, writeAscii } from './print/ascii.js';
import { createProgram } from './program.js';
import { tell } from './wait.js';

for (const stream of [process.stdout, process.stderr]) {
  if (stream.isTTY && !isUtf8Terminal()) writeAscii(stream);
  // A closed pipe, as under `| head`, or a closed terminal must not end a run.
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') throw error;
  });
}

function complain(text: string): void {
  tell(...`sada: ${withoutCredentials(text)}`.split('\n'));
}

const program = await createProgram(complain);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const text = process.env.SADA_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
    complain(text);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
