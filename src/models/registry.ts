import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Model } from '../chain/model.js';
import { InputError, messageOf } from '../errors.js';
import { type ModelInput, modelReference } from './model-reference.js';

/** Each built-in model's folder, whose model.ts and fit.ts are loaded when they are needed. */
export const MODEL_FOLDERS: Readonly<Record<string, string>> = {
  regression: 'regression',
  'kl-nmf': 'nmf/likelihoods/poisson',
  'nb-nmf': 'nmf/likelihoods/negative-binomial',
  'is-nmf': 'nmf/likelihoods/itakura-saito',
  'euc-nmf': 'nmf/likelihoods/gaussian',
};

export const MODEL_NAMES: readonly string[] = Object.keys(MODEL_FOLDERS);

export const isModulePath = (reference: string): boolean => /\.[cm]?[jt]s$/.test(reference);

/** A built-in name as it is, and a module's path made absolute, so that it means the same from any folder. */
export function resolveModel(reference: string): string {
  if (MODEL_NAMES.includes(reference)) return reference;
  const path = resolve(reference);
  if (isModulePath(path) && existsSync(path)) return path;
  throw new InputError(
    `There is no model "${reference}". Give --model one of ${MODEL_NAMES.join(', ')}, or the path of a .js module.`,
  );
}

/** A built-in model goes by its name, and a user's own by the content of its module. */
export function modelIdentity(reference: string): string {
  return MODEL_NAMES.includes(reference)
    ? reference
    : createHash('sha256').update(readFileSync(reference)).digest('hex');
}

/** On one thread a model needs no module, so one that is given is used as it is. */
export async function loadModel(given: ModelInput): Promise<Model> {
  if (typeof (given as Model)?.prepare === 'function') return given as Model;
  const reference = await modelReference(given);
  const resolved = resolveModel(reference);
  if (MODEL_NAMES.includes(resolved)) return (await import(`./${MODEL_FOLDERS[resolved]}/model.js`)).default;
  const { default: model } = await import(pathToFileURL(resolved).href).catch((error: unknown) => {
    const remedy = messageOf(error).includes("package 'sada-mcmc'")
      ? '. Install the package in that folder too, or remove the import and write `export default { ... }` without defineModel.'
      : '';
    throw new InputError(`${reference} could not be loaded: ${messageOf(error)}${remedy}`);
  });
  // A bare definition needs no import of this package, which a module may not find when sada is installed globally.
  if (typeof model?.setup === 'function') return (await import('./composite/define-model.js')).defineModel(model);
  if (typeof model?.prepare !== 'function' || typeof model.samplers !== 'object') {
    throw new InputError(`${reference} defines no model. End it with: export default defineModel({ ... })`);
  }
  return model;
}
