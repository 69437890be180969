import type { ReactNode } from 'react';
import type { Snapshot } from '../../../src/monitor/snapshot.js';
import { bold, dim, ends, type Line, lineWidth, toned } from '../drawing/text.js';
import { chosenSampler, type Place, viewsOf } from '../navigation.js';
import { Lines } from './lines.js';

export function Tabs({ snapshot, place, width }: { snapshot: Snapshot; place: Place; width: number }): ReactNode {
  const tabs = (brief: boolean): Line =>
    viewsOf(snapshot).flatMap((view, at) => {
      const name = view[0].toUpperCase() + view.slice(1);
      if (view === place.view) return [toned('inverse', `[${at + 1} ${name}]`)];
      return [dim(` ${at + 1} `), brief ? '' : `${name} `];
    });
  const sampler = chosenSampler(snapshot, place)?.progress.sampler;
  const ofOneSampler = sampler && ['chains', 'parameters', 'modes'].includes(place.view);
  const right = ofOneSampler ? [bold(sampler)] : [];
  const line = ends(tabs(lineWidth([...tabs(false), ...right]) >= width), right, width);
  return <Lines lines={[line]} width={width} height={1} />;
}
