import type { ReactNode } from 'react';
import { dim } from '../drawing/text.js';
import { Lines } from './lines.js';

export function TooEarly({ width }: { width: number }): ReactNode {
  return (
    <Lines
      lines={[[], [dim('  Nothing yet: every chain must first make about 40 sweeps.')]]}
      width={width}
      height={2}
    />
  );
}
