/** R source, as `dget` reads it. */
export type RSource = string;

export const rList = (entries: Record<string, RSource | number>): RSource =>
  `list(${Object.entries(entries).map(([name, value]) => `${name} = ${value}`)})`;

export const rText = (...words: string[]): RSource => `c(${words.map((word) => `"${word}"`)})`;

/** An array rather than a plain vector, which rstan would take for a scalar at length 1. */
export const rArray = (values: ArrayLike<number>): RSource => `array(as.numeric(c(${Array.from(values)})))`;

export const rMatrix = (rowMajor: Float64Array, rows: number): RSource =>
  `matrix(c(${rowMajor.join()}), ${rows}, byrow = TRUE)`;
