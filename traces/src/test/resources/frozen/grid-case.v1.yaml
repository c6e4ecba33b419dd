type: case
version: 1
case: ../../../../../examples/valley.m
noise:
  inj_*: 2
  inj_2: 0.1
