// The reference of the commands, from the same objects that print --help.
import { createProgram } from '../../dist/cli/program.js';
import { code, fenced, table } from './markdown.js';

const INTRODUCTION = `This page lists every command and flag; \`sada COMMAND --help\` prints the same text.
[Running](running.md#exit-codes-and-json) describes the exit codes and the JSON output.`;

const withCodeFlags = (text) => text.replace(/`[^`]*`|--[a-z][\w-]*/g, (word) => (word[0] === '`' ? word : code(word)));
const linkTo = (command) => `[${code(`sada ${command.name()}`)}](#sada-${command.name()})`;
const sentence = (text) => `${text[0].toUpperCase()}${withCodeFlags(text.slice(1))}.`;

function meaningOf({ description, argChoices, mandatory }) {
  const choices = argChoices ? `; one of ${argChoices.map(code).join(', ')}` : '';
  return `${withCodeFlags(description)}${choices}${mandatory ? ' (required)' : ''}`;
}

/** Commander gives the text of `addHelpText` only by printing it. */
function textAfterHelp(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text), getOutHasColors: () => false }).outputHelp();
  return help.slice(command.helpInformation().length).trim();
}

function tablesOf(command) {
  const groups = new Map();
  for (const option of command.options.filter(({ hidden }) => !hidden)) {
    const heading = (option.helpGroupHeading ?? 'Options').replace(':', '');
    groups.set(heading, [...(groups.get(heading) ?? []), [code(option.flags), meaningOf(option)]]);
  }
  return [...groups].map(([heading, rows]) => ({ heading, text: table([heading, 'Meaning'], rows) }));
}

/** `owners` has the command that first showed each table, which later ones refer to. */
function sectionOf(command, owners) {
  const argumentRows = command.registeredArguments.map((argument) => [code(argument.name()), meaningOf(argument)]);
  const tables = tablesOf(command).map(({ heading, text }) => {
    if (owners.has(text)) return `${heading}: the same flags as ${linkTo(owners.get(text))}.`;
    owners.set(text, command);
    return text;
  });
  return [
    `## sada ${command.name()}`,
    sentence(command.description()),
    fenced('text', `sada ${command.name()} ${command.usage()}\n\n${textAfterHelp(command)}`),
    ...(argumentRows.length > 0 ? [table(['Argument', 'Meaning'], argumentRows)] : []),
    ...tables,
  ];
}

export async function commandsPage() {
  const { commands } = await createProgram(console.error);
  const owners = new Map();
  const contents = commands.map((command) => [linkTo(command), sentence(command.description())]);
  return [
    '# Command reference',
    INTRODUCTION,
    table(['Command', 'Purpose'], contents),
    ...commands.flatMap((command) => sectionOf(command, owners)),
  ];
}
