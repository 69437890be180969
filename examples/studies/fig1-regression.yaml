# Févotte, Cappé and Cemgil (2011), Fig. 1: sparse regression with little noise, and with much.
model: regression
data:
  - { name: 50 dB, simulate: { rows: 100, columns: 200, snr: 50 } }
  - { name: 10 dB, simulate: { rows: 100, columns: 200, snr: 10 } }
samplers: [gibbs, sada]
chains: 16
warmup: 500
draws: 750
thin: 2
seed: 1
