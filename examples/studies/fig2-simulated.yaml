# Févotte, Cappé and Cemgil (2011), Fig. 2 left (K = 50), and the same at smaller K.
model: is-nmf
data:
  - {
      name: K = 50,
      simulate: { rows: 100, columns: 100, rank: 50, prior: &ones { w.shape: 1, w.scale: 1, h.shape: 1, h.scale: 1 } },
    }
  - { name: K = 20, simulate: { rows: 100, columns: 100, rank: 20, prior: *ones } }
  - { name: K = 10, simulate: { rows: 100, columns: 100, rank: 10, prior: *ones } }
  - { name: K = 5, simulate: { rows: 100, columns: 100, rank: 5, prior: *ones } }
samplers: [gibbs, sada]
chains: 16
warmup: 7000
draws: 100
thin: 10
seed: 1
