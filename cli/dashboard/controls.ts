/** What the dashboard may do to a run of its own process. */
export interface Controls {
  pause(): void;
  unpause(): void;
  stop(): void;
  on(event: 'notice', listener: (message: string) => void): () => void;
}
