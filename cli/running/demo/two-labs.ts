import type { Dataset } from '../../../src/data/dataset.js';
import { toDataset } from '../../../src/data/input.js';
import type { ComponentSummary, SamplerSummary } from '../../../src/diagnostics/summary-types.js';
import { formatProbability } from '../../../src/diagnostics/verdict/mode-phrases.js';
import { numberList } from '../../../src/diagnostics/verdict/phrases.js';
import { Random } from '../../../src/numerics/random.js';
import { table, wrap } from '../../print/layout.js';

const PROGRAMS = ['a', 'b'];
const SAMPLES_PER_LAB = 6;
const MEAN = { active: 30, inactive: 1 };
/** The counts of the one sample that both labs measured, by gene. They are too few to settle the pairing. */
const SHARED_SAMPLE = [4, 3, 1, 1, 3, 3, 2, 2];

/**
 * Counts from two programs of genes, for which Poisson NMF at rank 2 is the right model and has two modes. Each lab
 * measured its own half of the genes, so only the shared sample says which halves of the programs belong together.
 */
export function twoLabs(): Dataset {
  const random = new Random(1);
  const labs = [1, 2];
  const genes = labs.flatMap((lab) =>
    PROGRAMS.flatMap((name, program) =>
      [1, 2].map((number) => ({ lab, program, label: `${lab === 1 ? name : name.toUpperCase()}${number}` })),
    ),
  );
  const samples = labs.flatMap((lab) =>
    Array.from({ length: SAMPLES_PER_LAB }, (_, at) => ({ lab, program: at % PROGRAMS.length })),
  );
  const values = genes.map((gene, at) => [
    ...samples.map(({ lab, program }) =>
      lab === gene.lab ? random.poisson(program === gene.program ? MEAN.active : MEAN.inactive) : null,
    ),
    SHARED_SAMPLE[at],
  ]);
  return { ...toDataset({ values, rowLabels: genes.map(({ label }) => label) }), name: 'two labs' };
}

/** Such as `a+B`: the program of the component's heaviest gene in each lab. */
function pairOf({ top }: ComponentSummary): string {
  const labels = top.map(({ label }) => label ?? '');
  return [/^[a-z]/, /^[A-Z]/].map((lab) => labels.find((label) => lab.test(label))?.[0] ?? '?').join('+');
}

/** What each mode says about the data, beside its probability. */
export function pairingLines({ modes }: SamplerSummary, width: number): string[] {
  const columns = [
    { title: 'Mode' },
    { title: 'Probability' },
    { title: 'Chains', text: true },
    { title: 'Pairing', text: true },
  ];
  const rows = modes.map((mode, at) => [
    String(at + 1),
    formatProbability(mode),
    numberList(mode.chains),
    (mode.components ?? []).map(pairOf).sort().join('  '),
  ]);
  const legend =
    'Each mode pairs the programs of the first lab (a, b) with those of the second (A, B). The data was simulated from a+A and b+B. One chain, or one optimizer, would report either row as the answer.';
  return [...table(columns, rows, width), ...wrap(legend, width)];
}
