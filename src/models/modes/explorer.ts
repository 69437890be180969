import type { Density } from '../../chain/density.js';
import type { Random } from '../../numerics/random.js';
import { acceptanceOf, countRidges, shiftAlongRidge, Trajectory } from './moves.js';

const TARGET_ACCEPTANCE = { usual: 0.75, standardized: 0.85 };
/** Added to the root of each mass, because a coordinate that is vague in one mode may be tight in the next. */
const ROOT_MASS_OFFSET = 1;
/** Step sizes are spread over this many powers of e: a rung's one mass has to serve every mode. */
const STEP_RANGE = { tuned: 0.7, untuned: 4 };

/**
 * Hamiltonian moves on prior × likelihood^power. It holds a state and its tuning for each rung of a ladder; annealing uses
 * one rung, and changes its power as it goes.
 */
export class Explorer {
  /** A trajectory's mean length, in units of the mass, and the cap on its mean number of steps. */
  length = 5;
  maxSteps = 12;
  /** Moves that end outside this region are refused. That does not count against the step size. */
  isInside: (position: Float64Array) => boolean = () => true;
  readonly state: Record<'positions' | 'logLikelihoods' | 'logPriors' | 'widths' | 'logSteps', Float64Array>;
  readonly positions: Float64Array[];
  readonly #widths: Float64Array[];
  readonly #density: Density;
  readonly #ridges: number;
  readonly #trajectory: Trajectory;
  readonly #spare: Float64Array;
  #power = 1;

  constructor(density: Density, maxRungs: number) {
    const { dimension } = density;
    const [positions, widths] = [0, 1].map(() => new Float64Array(maxRungs * dimension));
    const [logLikelihoods, logPriors, logSteps] = [0, 1, 2].map(() => new Float64Array(maxRungs));
    const rows = (array: Float64Array): Float64Array[] =>
      Array.from({ length: maxRungs }, (_, rung) => array.subarray(rung * dimension, (rung + 1) * dimension));
    this.state = { positions, logLikelihoods, logPriors, widths, logSteps };
    this.positions = rows(positions);
    this.#widths = rows(widths);
    this.#density = density;
    this.#ridges = countRidges(density);
    this.#trajectory = new Trajectory(dimension);
    this.#spare = new Float64Array(dimension);
  }

  reset(): void {
    for (const array of Object.values(this.state)) array.fill(0);
    this.state.widths.fill(1 / (1 + ROOT_MASS_OFFSET));
    // The step that keeps the energy's error level falls as the fourth root of the dimension.
    const { dimension, standardized } = this.#density;
    this.state.logSteps.fill((standardized ? 2.5 : 1.5) - Math.log(dimension) / 4);
  }

  place(rung: number, parameters: Float64Array): void {
    this.#density.toPosition(parameters, this.positions[rung]);
    this.evaluate(rung);
  }

  /** To be called when a rung's position has been overwritten. */
  evaluate(rung: number): void {
    const position = this.positions[rung];
    const logLikelihood = this.#density.logLikelihood(position);
    this.state.logLikelihoods[rung] =
      logLikelihood < Number.POSITIVE_INFINITY ? logLikelihood : Number.NEGATIVE_INFINITY;
    this.state.logPriors[rung] = this.#density.logPrior(position);
  }

  /** Gives each rung the state and tuning of its source. */
  copyFrom(sources: number[]): void {
    for (const array of Object.values(this.state)) {
      const [old, width] = [array.slice(), array.length / this.positions.length];
      for (const [rung, source] of sources.entries())
        array.set(old.subarray(source * width, (source + 1) * width), rung * width);
    }
  }

  /** Exchanges the states of `rung` and the one above. Their tuning stays. */
  swap(rung: number): void {
    const lower = this.positions[rung];
    const upper = this.positions[rung + 1];
    for (let at = 0; at < lower.length; at++) exchange(lower, at, upper, at);
    const { logLikelihoods, logPriors } = this.state;
    exchange(logLikelihoods, rung, logLikelihoods, rung + 1);
    exchange(logPriors, rung, logPriors, rung + 1);
  }

  /** One trajectory and one step along a ridge. Returns the trajectory's chance of being accepted. */
  explore(rung: number, power: number, tuned: boolean, random: Random): number {
    const { logLikelihoods, logPriors, logSteps } = this.state;
    const position = this.positions[rung];
    const { proposal } = this.#trajectory;
    const usual = Math.exp(logSteps[rung]);
    const step = usual * Math.exp(-random.uniform() * (tuned ? STEP_RANGE.tuned : STEP_RANGE.untuned));
    const steps = Math.ceil(Math.min(this.length / usual, this.maxSteps) * (0.5 + random.uniform()));
    this.#power = power;
    const lost = this.#trajectory.run(position, this.#force, this.#widths[rung], step, steps, random);
    const logLikelihood = this.#density.logLikelihood(proposal);
    const logPrior = this.#density.logPrior(proposal);
    const acceptance = acceptanceOf(lost + power * (logLikelihood - logLikelihoods[rung]) + logPrior - logPriors[rung]);
    if (random.uniform() < acceptance && this.isInside(proposal)) {
      position.set(proposal);
      logLikelihoods[rung] = logLikelihood;
      logPriors[rung] = logPrior;
    }
    if (this.#ridges > 0) this.#stepAlongRidge(rung, random);
    return acceptance;
  }

  /** Moves the step size towards the target acceptance, and the mass towards the squared force, each by `share`. */
  adapt(rung: number, power: number, acceptance: number, share: number): void {
    const [widths, force] = [this.#widths[rung], this.#spare];
    const { standardized = 0 } = this.#density;
    const target = TARGET_ACCEPTANCE[standardized > 0 ? 'standardized' : 'usual'];
    this.state.logSteps[rung] += Math.sqrt(share) * 0.5 * (acceptance - target);
    this.#density.gradient(this.positions[rung], power, force);
    for (let at = standardized; at < widths.length; at++) {
      const mass = 1 / widths[at] ** 2;
      const seen = (Math.abs(force[at]) + ROOT_MASS_OFFSET) ** 2;
      if (Number.isFinite(seen)) widths[at] = 1 / Math.sqrt(mass + share * (seen - mass));
    }
  }

  readonly #force = (position: Float64Array, into: Float64Array): void =>
    this.#density.gradient(position, this.#power, into);

  #stepAlongRidge(rung: number, random: Random): void {
    const position = this.positions[rung];
    const distance = random.normal() * 2 * Math.sqrt(this.#ridges / position.length) * Math.exp(-2 * random.uniform());
    shiftAlongRidge(this.#density, random.index(this.#ridges), distance, position, this.#spare);
    const logPrior = this.#density.logPrior(this.#spare);
    if (random.uniform() >= acceptanceOf(logPrior - this.state.logPriors[rung]) || !this.isInside(this.#spare)) return;
    position.set(this.#spare);
    this.state.logPriors[rung] = logPrior;
  }
}

function exchange(a: Float64Array, aAt: number, b: Float64Array, bAt: number): void {
  const held = a[aAt];
  a[aAt] = b[bAt];
  b[bAt] = held;
}
