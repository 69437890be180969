import { Box, Transform } from 'ink';
import { createContext, type ReactNode, useContext } from 'react';
import type { Line, Size } from '../drawing/text.js';
import { MARK_WIDTH, Typesetter } from '../drawing/typesetter.js';

export const TypesetterContext = createContext(new Typesetter(false));

/** A rectangle of text, and the only component that puts any on the screen. */
export function Lines({ lines, width, height }: Size & { lines: Line[] }): ReactNode {
  const typesetter = useContext(TypesetterContext);
  if (width < MARK_WIDTH || height < 1) return null;
  const rows = lines.slice(0, height).map((line) => typesetter.set(line, width));
  return (
    <Box width={width} height={height} flexShrink={0}>
      <Transform transform={(_, row) => (rows[row] ? typesetter.hold(rows[row]) : '')}>
        {`${' \n'.repeat(height - 1)} `}
      </Transform>
    </Box>
  );
}
