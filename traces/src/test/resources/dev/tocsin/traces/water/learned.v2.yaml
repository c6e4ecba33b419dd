# Every release must read this file, which uses what version 2 added. Never change it.
type: learned
version: 2
period: 60s
zone: "UTC"

channels:
  - {name: "ph", mean: 7, low: 6, high: 8, resolution: 0, discrete: false}

relations:
  - channel: "ph"
    constant: 7
    noise: 0.1
    least-noise: 0.01
    drift: 1.5
    tails: [[3, 0.5], [2, 0.3], [1.5, 0.2]]

held-out:
  samples: 100800
  blocks: 96
  peaks: [7.5, 3.25, 1]
