import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { printable, shellWords } from '../../src/data/text.js';

const shipped = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const TUTORIALS = {
  'signatures.md': 'signatures in a table of counts',
  'selection.md': 'variable selection in a spreadsheet',
  'overnight.md': 'a study of Gibbs against SADA, with local modes',
};

function copyFolder(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    (entry.isDirectory() ? copyFolder : copyFileSync)(join(from, entry.name), join(to, entry.name));
  }
}

export function register(program: Command): void {
  program
    .command('examples')
    .description("copy the tutorials' data and the other examples into a new folder")
    .option('--out <folder>', 'a new folder', 'sada-examples')
    .addHelpText('after', '\nExample:\n  sada examples --out tutorial')
    .action(async ({ out }: { out: string }) => {
      const { createOutputFolder } = await import('../../src/coordinator/run/output-folder.js');
      copyFolder(shipped('examples'), createOutputFolder(out));
      const lines = [
        `Copied the examples. Go there with: ${shellWords(['cd', out])}`,
        `The tutorials are in ${shipped('docs/tutorials')}`,
        ...Object.entries(TUTORIALS).map(([page, topic]) => `  ${page.padEnd(15)}${topic}`),
      ];
      for (const line of lines) console.log(printable(line));
    });
}
