# Every release must read this file, which uses every key of version 1. Never change it.
type: state-space
version: 1
period: 100s

sensors: [reservoir_head, junction_head]
controls: [pump_flow]
demands: [demand_1, demand_2]
units: {reservoir_head: m, junction_head: m}

A: [[1]]
B: [[0.5]]
F: [[-0.5, -0.5]]
C: [[1], [1]]
D: [[0], [0]]
G: [[0, 0], [-10, -10]]
R: [[1, 0], [0, 1]]

attacks:
  water-theft:
    Ba: [[0.5, 0.5, 0, 0]]
    Da: [[0, 0, 0, 0], [0, 0, 0, 1]]
    profile:
      - [-0.2, -1, 0.0, 0.0]
      - [-0.2, -1, 0.6, 0.6]
      - [-0.2, -1, 1.2, 1.2]
      - [-0.2, -1, 1.8, 1.8]
      - [-0.2, -1, 2.4, 2.4]
      - [-0.2, -1, 3.0, 3.0]
      - [-0.2, -1, 3.6, 3.6]
      - [-0.2, -1, 4.2, 4.2]

simulation:
  state: [100]
  controls: [1]
  demands: [0.5, 0.5]
  demand-noise: [0.02, 0.02]
