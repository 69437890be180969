import { type Command, Option } from 'commander';
import type { ReadOptions } from '../../src/formats/read-options.js';
import { addGroup } from './group.js';
import { finiteNumber, list, wholeNumber } from './values.js';

const inputOptions = (): Option[] => [
  new Option('--response <column>', 'regression: the column or variable to explain (default: y)'),
  new Option('--response-file <file>', 'regression: read the response from another file'),
  new Option('--transpose', 'swap rows and columns'),
  new Option('--columns <names>', 'use only these columns: names, numbers or ranges such as 3..10').argParser(list),
  new Option('--drop <names>', 'leave out these columns').argParser(list),
  new Option('--categorical <names>', 'regression: treat these columns as categories').argParser(list),
  new Option('--drop-incomplete', 'regression: leave out rows with a missing predictor (default: impute it)'),
  new Option('--header', 'the first row names the columns (default: detected)'),
  new Option('--no-header', 'the first row is data'),
  new Option('--label-columns <n>', 'the first n columns are labels (default: detected)').argParser(wholeNumber(0)),
  new Option('--skip-lines <n>', 'ignore the first n lines').argParser(wholeNumber(0)),
  new Option('--delimiter <name>', 'comma, tab, semicolon, space or one character (default: detected)'),
  new Option('--decimal <mark>', 'the decimal mark (default: detected)').choices(['point', 'comma']),
  new Option('--na <values>', 'further spellings of a missing cell, such as -999').argParser(list),
  new Option('--encoding <name>', 'the text encoding, such as shift_jis (default: detected)'),
  new Option('--sheet <name>', 'xlsx: the sheet to read, by name or number'),
  new Option('--variable <name>', 'MATLAB, HDF5, netCDF and npz: the array to read'),
  new Option('--sample-rate <hertz>', 'audio: the array or table is a waveform at this rate').argParser(finiteNumber),
  new Option('--window <samples>', 'audio: STFT window length (default: 1024)').argParser(wholeNumber(2)),
  new Option('--hop <samples>', 'audio: step between frames (default: half the window)').argParser(wholeNumber(1)),
  new Option('--channel <n>', 'audio: the channel to use, from 1 (default: the mean power of all)').argParser(
    wholeNumber(1),
  ),
  new Option('--start <seconds>', 'audio: where to begin').argParser(finiteNumber),
  new Option('--end <seconds>', 'audio: where to stop').argParser(finiteNumber),
];

export function addInputOptions(command: Command): Command {
  return addGroup(command, 'Input:', inputOptions());
}

/** Those of a command's parsed flags that concern reading. */
export function readOptionsOf(flags: object): ReadOptions {
  const names = new Set(inputOptions().map((option) => option.attributeName()));
  return Object.fromEntries(Object.entries(flags).filter(([name, value]) => names.has(name) && value !== undefined));
}
