import type { ReactNode } from 'react';
import type { Snapshot } from '../../src/monitor/snapshot.js';
import { dim, type Size } from './drawing/text.js';
import { chosenRow, chosenSampler, type Place } from './navigation.js';
import { Lines } from './parts/lines.js';
import { Chains } from './views/chains.js';
import { Hosts } from './views/hosts.js';
import { Modes } from './views/modes.js';
import { Overview } from './views/overview.js';
import { Parameters } from './views/parameters.js';
import { Study } from './views/study.js';

const RUN_VIEWS = { overview: Overview, chains: Chains, parameters: Parameters, modes: Modes, hosts: Hosts };

/** The chosen view. */
export function Body({ snapshot, place, ...size }: Size & { snapshot: Snapshot; place: Place }): ReactNode {
  const { study, run } = snapshot;
  const row = chosenRow(snapshot, place);
  if (place.view === 'study') return study && <Study {...{ study, row, ...size }} />;
  const sampler = chosenSampler(snapshot, place);
  if (!run || !sampler) return <Lines lines={[[], [dim('  This run has not started.')]]} {...size} />;
  const RunView = RUN_VIEWS[place.view];
  return <RunView {...{ run, sampler, place, row, ...size }} />;
}
