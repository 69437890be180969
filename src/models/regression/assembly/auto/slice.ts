import { exponential } from '../../../../numerics/assembly/continuous';
import { uniform } from '../../../../numerics/assembly/generator';

/**
 * One step of slice sampling from 0 (Neal 2003), shrinking a bracket of the given width. The width must not depend on
 * where the chain stands along the line.
 */
export function sliceStep(logDensity: (step: f64) => f64, width: f64): f64 {
  const level = logDensity(0) - exponential();
  let low = -width * uniform();
  let high = low + width;
  while (high - low > 1e-12 * width) {
    const step = low + (high - low) * uniform();
    if (logDensity(step) > level) return step;
    if (step < 0) low = step;
    else high = step;
  }
  return 0;
}
