import type { RunSnapshot, SamplerSnapshot } from '../../../src/monitor/snapshot.js';
import type { Size } from '../drawing/text.js';
import type { Place } from '../navigation.js';

/** What each view of a run is given. */
export interface ViewProps extends Size {
  run: RunSnapshot;
  sampler: SamplerSnapshot;
  place: Place;
  /** The chosen row of the view's list. */
  row: number;
}
