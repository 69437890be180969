import { type Command, Option } from 'commander';
import { type OptionTable, optionsFrom } from '../../src/options/declaration.js';
import { MODEL_OPTIONS } from '../../src/options/model.js';
import {
  CHAIN_OPTIONS,
  CONTROL_OPTIONS,
  type ControlOptions,
  SINGLE_RUN_OPTIONS,
  STOP_OPTIONS,
} from '../../src/options/run.js';
import { addDeclared, flagOf } from './declared.js';
import { addGroup } from './group.js';
import { addInputOptions } from './input.js';
import { addModelOptions, type ModelFlags } from './model.js';

export interface OutputFlags {
  json?: boolean;
  all?: boolean;
}

export interface WorkFlags extends OutputFlags {
  redis?: string | true;
  dashboard: boolean;
}

export type RunFlags = ModelFlags & WorkFlags;

export const workersOption = (): Option => flagOf(CONTROL_OPTIONS.workers);
export const seedOption = (): Option => flagOf(CHAIN_OPTIONS.seed);
export const outOption = (): Option => flagOf(SINGLE_RUN_OPTIONS.out);

export function addOutputOptions(command: Command): Command {
  return addGroup(command, 'Output:', [
    new Option('--json', 'print the result as one JSON object'),
    new Option('--all', 'list every parameter'),
  ]);
}

export function addWorkOptions(command: Command): Command {
  addDeclared(command, 'Machines:', CONTROL_OPTIONS);
  return addGroup(addOutputOptions(command), 'Output:', [
    new Option('--no-dashboard', 'print plain progress lines in place of the dashboard'),
  ]);
}

/** All that `sample` and `compare` share. */
export function addRunOptions(command: Command, sampler: Option, chainOptions: OptionTable = CHAIN_OPTIONS): Command {
  addModelOptions(command, MODEL_OPTIONS);
  addDeclared(addGroup(command, 'Chains:', [sampler]), 'Chains:', chainOptions);
  addDeclared(command, 'Stopping:', STOP_OPTIONS);
  addDeclared(command, 'Output:', SINGLE_RUN_OPTIONS);
  return addInputOptions(addWorkOptions(command));
}

export function workerOptionsOf(flags: WorkFlags): ControlOptions {
  const redis = flags.redis === true ? (process.env.SADA_REDIS_URL ?? '') : flags.redis;
  return optionsFrom(CONTROL_OPTIONS, { ...flags, redis });
}
