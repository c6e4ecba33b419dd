# A pump fills a reservoir that supplies two customers. The numbers are those of section 5.2 of Do, Fillatre and
# Nikiforov, "Sequential detection of transient changes in stochastic-dynamical systems" (2015).
#
#   next state = A state + B controls + F demands + Ba attack
#   sensors    = C state + D controls + G demands + Da attack + noise of covariance R
#
# The one state is the pressure head at the reservoir. Tocsin never needs to know its value.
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
  # The thief draws 0.2 m3/s, stops the pump, and raises the junction's reading to hide the falling head.
  # The columns are the theft, the pump, and what is added to each sensor. Da passes only the junction's.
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

# Read only by `tocsin simulate`.
simulation:
  state: [100]
  controls: [1]
  demands: [0.5, 0.5]
  demand-noise: [0.02, 0.02]
