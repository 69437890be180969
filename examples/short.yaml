# The short version of night.yaml: seconds instead of hours. See docs/tutorials/overnight.md.
model: is-nmf
data:
  - { file: notes.wav, window: 64 }
ranks: [3, 4]
samplers: [gibbs, sada]
chains: 8
warmup: 1000
draws: 200
thin: 5
seed: 1
