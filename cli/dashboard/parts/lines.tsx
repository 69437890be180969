import { Box, Transform } from 'ink';
import { createContext, type ReactNode, useContext } from 'react';
import { clip, type Line, paint, type Size } from '../drawing/text.js';

export const ColourContext = createContext(false);

/**
 * A rectangle of text, and the only component that puts any on the screen. Ink measures every distinct string and
 * remembers it for ever, which over a night would fill memory; so it lays out blanks, and the text goes in afterwards.
 */
export function Lines({ lines, width, height }: Size & { lines: Line[] }): ReactNode {
  const colour = useContext(ColourContext);
  if (width < 1 || height < 1) return null;
  const painted = lines.slice(0, height).map((line) => paint(clip(line, width), colour).trimEnd());
  return (
    <Box width={width} height={height} flexShrink={0}>
      <Transform transform={(_, row) => painted[row] ?? ''}>{`${' \n'.repeat(height - 1)} `}</Transform>
    </Box>
  );
}
