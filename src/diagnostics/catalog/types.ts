/** Known patterns, laid against the rows of the data. Plain values only: it is stored in the run folder. */
export interface Catalog {
  labels: string[];
  /** Row-major, with a column for each label. */
  values: Float64Array;
  /** For each row of the data, its row here. Several share one where the data splits a channel by strand. */
  rowOf: Int32Array;
  /** What was read, and how it was matched. */
  note: string;
}

/** The cosine between a component and a known pattern. A point fit has no interval. */
export interface Similarity {
  /** The posterior median. */
  cosine: number;
  q5: number | null;
  q95: number | null;
}

export interface NearEntry extends Similarity {
  label: string;
  /** The share of draws in which this is the nearest of those listed. */
  probability: number | null;
}

/** What a component resembles in a catalogue. The cosine is between the component and `mixture`. */
export interface ComponentMatch extends Similarity {
  /** Such as `SBS1`, `SBS2 + SBS13` or `SBS5 or SBS40a`. Null when nothing in the catalogue is close enough. */
  name: string | null;
  /** One to three entries, with their shares of the component, the largest first. */
  mixture: { label: string; share: number }[];
  /** The nearest single entries, the nearest first. */
  nearest: NearEntry[];
}
