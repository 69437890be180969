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
  const sampler = chosenSampler(snapshot, place);
  if (study && place.view === 'study') {
    const isRunning = run && sampler && row === snapshot.cell && study.cells[row].progress;
    const preview = isRunning
      ? (room: Size): ReactNode => <Overview {...{ run, sampler, place, ...room }} row={0} />
      : undefined;
    return <Study {...{ study, row, preview, ...size }} />;
  }
  if (!run || !sampler) return <Lines lines={[[], [dim('  This run has not started.')]]} {...size} />;
  const RunView = RUN_VIEWS[place.view as keyof typeof RUN_VIEWS];
  return <RunView {...{ run, sampler, place, row, ...size }} />;
}
