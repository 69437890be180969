# Eight runs of one hour each, in which both samplers get the same CPU time. See docs/tutorials/overnight.md.
model: is-nmf
data:
  - { file: notes.wav, window: 64 } # for a recording of your own, leave out the window
ranks: [3, 4, 6, 8]
replicates: 2
samplers: [gibbs, sada]
chains: 16
maxTime: 1h
maxDisk: 4GB
seed: 1
