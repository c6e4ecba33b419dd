type: residuals
version: 1
samples: 600
degrees: 1.0
autocorrelation: 0.01
meters:
  - name: "a"
    mean: 0.02
    deviation: 0.5
    factor: [1.0]
  - name: "b"
    mean: -0.02
    deviation: 0.5
    factor: [-1.0]
