type: matrix
version: 1
h:
  flow_a_b: [-500, 0]
  flow_b_c: [400, -400]
  flow_a_c: {2: -250}
  load_c: [-400, 650]
noise:
  "*": 0.5
  load_c: 2
offset:
  flow_b_c: 1.5
