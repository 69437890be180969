// The reference of the library: every export of src/index.ts, and the types that those mention, with their doc comments.
import ts from 'typescript';
import { code, fenced, table } from './markdown.js';

const INTRODUCTION = `This page lists everything that \`sada-mcmc\` exports. [The library](library.md) shows how to use it.
Indices in results start at 1, and a number that is undefined is \`null\`.`;

/** Only authors of built-in models implement these, from the source. The page gives their doc comments alone. */
const OPAQUE = new Set(['Model']);
const TYPE_FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType;

const { options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
const program = ts.createProgram(['src/index.ts'], options);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const docOf = (symbol) => oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker)));
const printed = (node) => oneLine(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
const sourceOf = (node) => printed(node).replaceAll('; }', ' }');
const isOurs = (node) => !/node_modules/.test(node.getSourceFile().fileName);

/** The types to describe, by name. Describing one may add more. */
const types = new Map();

/** Adds the named types of ours that a piece of source mentions, and returns their names. */
function mentioned(node, names = new Set()) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  const target = symbol && resolved(symbol);
  if (
    target &&
    target.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias) &&
    isOurs(target.declarations[0])
  ) {
    if (types.has(target.name) && types.get(target.name) !== target) throw new Error(`Two types are ${target.name}.`);
    types.set(target.name, target);
    names.add(target.name);
  }
  if (!ts.isBlock(node)) node.forEachChild((child) => void mentioned(child, names));
  return names;
}

const linkTo = (name) => `[${code(name)}](#${name.toLowerCase()})`;

/** Code with links, which cannot stand inside one pair of backticks. */
function linked(text, names) {
  const parts = names.size > 0 ? text.split(new RegExp(`\\b(${[...names].join('|')})\\b`)) : [text];
  return parts.map((part, at) => (at % 2 === 1 ? linkTo(part) : part.replace(/\S(.*\S)?/, code))).join('');
}

/** A destructured parameter is called `options`, and one with a default is optional. */
function parametersOf({ parameters }) {
  const list = parameters.map((parameter) => {
    const name = ts.isIdentifier(parameter.name) ? parameter.name.text : 'options';
    if (!parameter.type) return `${name} = ${sourceOf(parameter.initializer)}`;
    return `${name}${parameter.initializer || parameter.questionToken ? '?' : ''}: ${sourceOf(parameter.type)}`;
  });
  return `(${list.join(', ')})`;
}

const typeParametersOf = ({ typeParameters }) => (typeParameters ? `<${typeParameters.map(sourceOf).join(', ')}>` : '');
const signatureOf = (node) =>
  `${typeParametersOf(node)}${parametersOf(node)}${node.type ? `: ${sourceOf(node.type)}` : ''}`;

/** A type that follows from a table of options or from a schema, which only the compiler can spell. */
function computed(type, flags = 0) {
  const named = (type.types ?? [type]).map((member) => member.getSymbol()?.declarations?.[0].name).filter(Boolean);
  const names = named.reduce((all, name) => mentioned(name, all), new Set());
  return linked(checker.typeToString(type, undefined, TYPE_FORMAT | flags).replace(' | undefined', ''), names);
}

const isComputed = (node) => /\btypeof\b/.test(node.getText());

function rowsOf(symbol, prefix = '') {
  const node = symbol.declarations[0];
  const name = `${prefix}${symbol.name}${symbol.flags & ts.SymbolFlags.Optional ? '?' : ''}`;
  const row = (type) => [[code(name), type, docOf(symbol)]];
  if (ts.isFunctionLike(node)) return row(linked(signatureOf(node), mentioned(node)));
  if (node.type && !isComputed(node.type)) return row(linked(sourceOf(node.type), mentioned(node.type)));
  const type = checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
  const element = checker.isArrayType(type) && checker.getTypeArguments(type)[0];
  const fields = (element || type).getProperties();
  if (
    fields.length === 0 ||
    !fields.every(({ declarations }) => ts.isPropertyAssignment(declarations?.[0] ?? node.parent))
  ) {
    return row(computed(checker.getTypeOfSymbol(symbol)));
  }
  return fields.flatMap((field) => rowsOf(field, `${symbol.name}${element ? '[]' : ''}.`));
}

/** A base that the source spells as a plain name gets a link. The fields of any other are listed in place. */
function partsOf(node) {
  if (ts.isInterfaceDeclaration(node)) return node.heritageClauses?.flatMap((clause) => clause.types) ?? [];
  return ts.isTypeAliasDeclaration(node) && ts.isIntersectionTypeNode(node.type) ? node.type.types : [];
}

function fieldsOf(symbol) {
  const bases = partsOf(symbol.declarations[0]).filter((part) => !isComputed(part));
  const inherited = new Set(
    bases.flatMap((base) =>
      checker
        .getTypeAtLocation(base)
        .getProperties()
        .map(({ declarations }) => declarations[0]),
    ),
  );
  const own = checker
    .getDeclaredTypeOfSymbol(symbol)
    .getProperties()
    .filter(
      ({ name, declarations }) => !name.includes('#') && isOurs(declarations[0]) && !inherited.has(declarations[0]),
    );
  const baseList = bases.map((base) => linked(sourceOf(base), mentioned(base))).join(', ');
  return [
    baseList && `Has all the fields of ${baseList}${own.length > 0 ? ', and these:' : '.'}`,
    own.length > 0 &&
      table(
        ['Name', 'Type', 'Meaning'],
        own.flatMap((field) => rowsOf(field)),
      ),
  ];
}

function typeSection(symbol) {
  const node = symbol.declarations[0];
  const generic = node.typeParameters && `Type parameters: ${code(typeParametersOf(node))}.`;
  const opening = [`### ${symbol.name}`, [docOf(symbol), generic].filter(Boolean).join(' ')];
  if (OPAQUE.has(symbol.name)) return opening;
  if (ts.isInterfaceDeclaration(node)) return [...opening, ...fieldsOf(symbol)];
  if (!isComputed(node.type)) return [...opening, linked(sourceOf(node.type), mentioned(node.type))];
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  return [...opening, ...(type.isUnion() ? [computed(type, ts.TypeFormatFlags.InTypeAlias)] : fieldsOf(symbol))];
}

function functionSection(symbol) {
  const all = symbol.declarations.map((node) => (ts.isVariableDeclaration(node) ? node.initializer : node));
  const overloads = all.length > 1 ? all.filter(({ body }) => !body) : all;
  const names = new Set();
  for (const { parameters, type } of overloads) for (const part of [...parameters, type]) mentioned(part, names);
  return [
    `### ${symbol.name} (function)`,
    fenced('text', overloads.map((node) => symbol.name + signatureOf(node)).join('\n')),
    docOf(symbol),
    names.size > 0 && `See ${[...names].map(linkTo).join(', ')}.`,
  ];
}

function classSection(symbol) {
  const node = symbol.declarations[0];
  const made = node.members.find(ts.isConstructorDeclaration);
  const methods = node.members.filter((member) => ts.isMethodDeclaration(member) && ts.isIdentifier(member.name));
  const rows = methods.flatMap(({ name }) => rowsOf(checker.getSymbolAtLocation(name)));
  return [
    `### ${symbol.name}`,
    made && fenced('text', `new ${symbol.name}${parametersOf(made)}`),
    docOf(symbol),
    rows.length > 0 && table(['Method', 'Signature', 'Meaning'], rows),
  ];
}

export function apiPage() {
  const entry = checker.getSymbolAtLocation(program.getSourceFile('src/index.ts'));
  const byName = (a, b) => a.name.localeCompare(b.name, 'en');
  const exported = checker.getExportsOfModule(entry).map(resolved).sort(byName);
  const classes = exported.filter(({ flags }) => flags & ts.SymbolFlags.Class);
  const functions = exported.filter((symbol) => symbol.flags & ts.SymbolFlags.Value && !classes.includes(symbol));
  const undocumented = [...functions, ...classes].filter((symbol) => docOf(symbol) === '');
  if (undocumented.length > 0) throw new Error(`These need a doc comment: ${undocumented.map(({ name }) => name)}`);

  for (const symbol of exported) if (!(symbol.flags & ts.SymbolFlags.Value)) types.set(symbol.name, symbol);
  const values = [
    '## Functions',
    ...functions.flatMap(functionSection),
    '## Classes',
    ...classes.flatMap(classSection),
  ];
  const sections = new Map();
  for (const symbol of types.values()) sections.set(symbol, typeSection(symbol));
  const sectionsOf = (isExported) =>
    [...sections.keys()]
      .filter((symbol) => exported.includes(symbol) === isExported)
      .sort(byName)
      .flatMap((symbol) => sections.get(symbol));
  return [
    '# Library reference',
    INTRODUCTION,
    ...values,
    '## Types',
    ...sectionsOf(true),
    '## Supporting types',
    'The types above mention these, which the package does not export by name.',
    ...sectionsOf(false),
  ].filter(Boolean);
}
