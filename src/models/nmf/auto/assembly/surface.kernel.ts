export { cellSums } from './cell-sums';
export { setGrid } from './grid';
export { bindMotion, drift, kick, lean, takeExps, takeLogs } from './motion';
