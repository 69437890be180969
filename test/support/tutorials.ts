// Runs the commands of a page as its reader would. In the Markdown:
//   an `sh` block is run, unless the line before it is `<!-- not run -->`;
//   a `text` block right after it shows what its last command prints;
//   each `<!-- expect PATTERN -->` after those is something that the prose says about that output.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TUTORIALS = ['signatures', 'selection', 'overnight'].map((name) => `docs/tutorials/${name}.md`);

export interface Step {
  commands: string[];
  shown?: string;
  claims: RegExp[];
}

const STEP =
  /(?<!<!-- not run -->\n+)(^```sh\n([^`]*)```\n)(?:\n```text\n([^`]*)```\n)?((?:\n?<!-- expect .* -->\n)*)/gm;

/** Some commands print one thing to a terminal and another to a pipe, and the pages show a terminal. */
const AS_TERMINAL = '--import=data:text/javascript,Object.assign(process.stdout,{isTTY:true,columns:100})';

export function stepsOf(page: string): Step[] {
  return [...page.matchAll(STEP)].map(([, , code, shown, claims]) => ({
    commands: code
      .trim()
      .split('\n')
      .map((line) => line.replace(/\s+#.*/, '')),
    shown,
    claims: [...claims.matchAll(/expect (.*) -->/g)].map(([, pattern]) => new RegExp(pattern)),
  }));
}

/** Patterns are matched with each run of white space as one space, so that wrapping does not matter. */
export const failedClaims = ({ claims }: Step, output: string): RegExp[] =>
  claims.filter((claim) => !claim.test(output.replace(/\s+/g, ' ')));

export function withOutputs(page: string, outputs: string[]): string {
  let at = 0;
  return page.replace(STEP, (whole, block, _code, shown, claims) => {
    const output = outputs[at++];
    return shown === undefined ? whole : `${block}\n\`\`\`text\n${output}\`\`\`\n${claims}`;
  });
}

interface Setting {
  cwd: string;
  cli: string;
  node?: string;
  /** In place of the pages' seed, to see that what they say is no luck. */
  seed?: number;
}

/** Returns what the last command of each step printed, and throws if any command fails. */
export function runSteps(steps: Step[], { cwd, cli, node = process.execPath, seed }: Setting): string[] {
  let folder = cwd;
  const run = (command: string): string => {
    const [name, ...args] = (seed ? command.replace(/--seed \d+/, `--seed ${seed}`) : command).split(/ +/);
    if (name === 'cd') {
      folder = join(folder, args[0]);
      return '';
    }
    if (name !== 'sada') throw new Error(`Only sada and cd can be run: ${command}`);
    if (seed && args[0] === 'study') {
      const plan = join(folder, args[1]);
      writeFileSync(plan, readFileSync(plan, 'utf8').replace(/^seed: \d+/m, `seed: ${seed}`));
    }
    const env = { ...process.env, LC_ALL: 'C.UTF-8' };
    const { status, stdout, stderr } = spawnSync(node, [AS_TERMINAL, cli, ...args], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`${command} exited with ${status}:\n${stdout}${stderr}`);
    return stdout;
  };
  return steps.map(({ commands }) => commands.map(run).at(-1) ?? '');
}
