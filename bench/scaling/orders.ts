/** NMF of F × N at rank K, with this share of cells non-zero; or a regression of N rows and K predictors. */
export interface Size {
  F: number;
  N: number;
  K: number;
  share: number;
}

/** The cost of a sweep and of a chain, in any units. */
interface Order {
  time: number;
  memory: number;
}

export interface Growth {
  label: string;
  from: Size;
  to: Size;
}

function tenfold(from: Size, axis: keyof Size, note = ''): Growth {
  const value = axis === 'share' ? from.share * from.F * from.N : from[axis];
  const label = `${axis === 'share' ? 'non-zeros' : axis} ${value} → ${10 * value}${note}`;
  return { label, from, to: { ...from, [axis]: 10 * from[axis] } };
}

export function growthsOf(model: string): Growth[] {
  if (model === 'regression') {
    const [wide, tall] = [
      { F: 1, N: 30, K: 300, share: 1 },
      { F: 1, N: 300, K: 30, share: 1 },
    ];
    return [wide, tall].flatMap((size) => [tenfold(size, 'N', `, K ${size.K}`), tenfold(size, 'K', `, N ${size.N}`)]);
  }
  const sparse = model === 'kl-nmf';
  const size = sparse ? { F: 200, N: 200, K: 4, share: 0.1 } : { F: 100, N: 100, K: 4, share: 1 };
  const axes: (keyof Size)[] = sparse ? ['F', 'N', 'K', 'share'] : ['F', 'N', 'K'];
  return axes.map((axis) => tenfold(size, axis));
}

/** The leading terms. Fixed costs, such as a WebAssembly page, make measured growth fall short of them. */
export function orderOf(model: string, sampler: string, { F, N, K, share }: Size): Order {
  if (model === 'regression') {
    // The data is rotated once into min(N, K) rows; all but Gibbs then factorise a matrix of that size.
    const rows = Math.min(N, K);
    return { time: sampler === 'gibbs' ? rows * K : rows * rows * K, memory: rows * K };
  }
  const [cells, factors] = [share * F * N, (F + N) * K];
  // `auto` also moves each pair of components along their ridge.
  const pairs = sampler === 'auto' ? factors * K : 0;
  return { time: cells * K + factors + pairs, memory: (sampler === 'gibbs' ? cells * K : cells) + factors };
}
