# Every release must read this file, which uses every key and word of version 1. Never change it.
type: learned
version: 1
period: 3600s
zone: "Asia/Tokyo"

channels:
  - {name: "level", mean: 3, low: 1, high: 5, resolution: 0.01, discrete: false}
  - {name: "pump \"A\": état", mean: 0.5, low: 0, high: 1, resolution: 0, discrete: true}
  - {name: "pressure", mean: 53, low: 48, high: 58, resolution: 0, discrete: false}

relations:
  - channel: "pressure"
    constant: 53
    terms:
      - [4, now, "pump \"A\": état"]
      - [0.5, previous, "level"]
      - [0.25, now-squared, "level"]
      - [-0.125, previous-squared, "level"]
      - [2, sine, 1]
      - [1, cosine, 2]
    noise: 0.1
    least-noise: 1E-7
    regimes:
      - ["pump \"A\": état", on, 2, 0.5]
      - ["pump \"A\": état", was-on, 1.5, 1]
      - ["pump \"A\": état", switched, 5, 0.5]
    tails: [[0.8, 0.1], [0.4, 0.04], [0.25, 0.02]]
  - channel: "level"
    constant: 3
    noise: 1
    least-noise: 0.01
    tails: [[0.8, 0.1], [0.4, 0.04], [0.25, 0.02]]

held-out:
  samples: 8760
  peaks: [7.5, 3.25, 1]
