import { z } from 'zod';
import { CONTROL_OPTIONS } from '../options/run.js';
import { fieldsOf } from '../options/schemas.js';

export interface PosteriorOptions {
  /**
   * Which sampler of a comparison to use. Default: the one that the summary shows; an export of draws has no default.
   */
  sampler?: string;
  /**
   * Use only this mode, numbered as in the summary. By default estimates use the first mode, and predictions and
   * separation average over the modes if they have been weighed.
   */
  mode?: number;
  /** The number of threads for the diagnostics. Default: the number of cores that the process may use. */
  workers?: number;
}

const MODE_ERROR = { error: 'must be a whole number from 1' };

export const textField: z.ZodString = z.string({ error: 'must be text' }).min(1, { error: 'must not be empty' });

export const posteriorFields = {
  sampler: textField.optional(),
  mode: z.number(MODE_ERROR).int(MODE_ERROR).min(1, MODE_ERROR).optional(),
  workers: fieldsOf(CONTROL_OPTIONS).workers,
};
