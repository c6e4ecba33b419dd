# Parity relations that `tocsin fit` learned from attack-free history. Use it as --model.
#
# A relation expects its channel to be the constant plus the terms. A term is a coefficient times a reading's
# distance from its mean (now or one period earlier, plain or squared), or times a wave of so many cycles a day.
# A discrete channel is expected at the nearer of low and high, and one whose low is 0 never below that.
# The noise is the usual error. Each regime multiplies it by its first factor while its condition holds, and by
# its second otherwise. The tails and the held-out peaks turn a false-alarm budget into limits.
type: learned
version: 1
period: 3600s
zone: "UTC"

channels:
  - {name: "level", mean: 2.997247, low: 2.1603611533976625, high: 3.8219701951196017, resolution: 3.803506E-9, discrete: false}
  - {name: "inflow", mean: 20.00935, low: 12.879933569549928, high: 27.051704035476178, resolution: 2.706593E-8, discrete: false}
  - {name: "outflow", mean: 20.00966, low: 6.6166915777634125, high: 33.54586098645994, resolution: 1.041246E-8, discrete: false}
  - {name: "pressure", mean: 51.99688, low: 50.84472018341328, high: 53.24740927677868, resolution: 1.080828E-9, discrete: false}

relations:
  - channel: "level"
    constant: 2.997218536
    terms:
      - [0.1562871, previous, "pressure"]
      - [0.6482721, previous, "level"]
      - [0.01459495, previous, "inflow"]
      - [-0.009027691, previous, "outflow"]
      - [0.01730874, sine, 1]
      - [0.1520611, now, "pressure"]
      - [0.007357712, now, "outflow"]
    noise: 0.02618554
    least-noise: 0.007896586
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04431368], [0.1976228, 0.0231107]]
  - channel: "level"
    constant: 2.99724096
    terms:
      - [-0.007940618, now, "inflow"]
      - [0.09465762, sine, 1]
      - [0.7826555, now, "pressure"]
      - [0.03859535, now, "outflow"]
      - [0.02738413, cosine, 1]
    noise: 0.04303599
    least-noise: 0.02340973
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "level"
    constant: 2.997245374
    noise: 0.4260455
    least-noise: 0.00382197
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "inflow"
    constant: 20.00936216
    terms:
      - [-5.975057, now, "level"]
    noise: 1.016689
    least-noise: 0.03540198
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "inflow"
    constant: 20.00937188
    noise: 2.741163
    least-noise: 0.0270517
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "outflow"
    constant: 20.0092727
    terms:
      - [-1.340938, cosine, 1]
      - [-16.72983, now, "pressure"]
      - [7.452813, now, "level"]
      - [7.111355, previous, "level"]
      - [1.974148, previous, "pressure"]
      - [0.1576322, previous, "inflow"]
      - [-0.08983057, previous, "outflow"]
    noise: 0.8269913
    least-noise: 0.4994997
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "outflow"
    constant: 20.00954648
    terms:
      - [-1.277598, cosine, 1]
      - [-16.48127, now, "pressure"]
      - [15.39967, now, "level"]
      - [0.4271044, sine, 1]
      - [-0.05342364, now, "inflow"]
    noise: 0.8596469
    least-noise: 0.4907882
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "outflow"
    constant: 20.00988958
    noise: 6.006705
    least-noise: 0.05120494
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "pressure"
    constant: 51.99685949
    terms:
      - [0.1150471, previous, "pressure"]
      - [-0.04959457, now, "outflow"]
      - [0.4550279, now, "level"]
      - [0.4180742, previous, "level"]
      - [0.009264033, previous, "inflow"]
      - [-0.005491703, previous, "outflow"]
    noise: 0.044941
    least-noise: 0.02979861
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "pressure"
    constant: 51.99687568
    terms:
      - [0.9340626, now, "level"]
      - [-0.04929687, now, "outflow"]
      - [0.02619442, sine, 1]
      - [-0.003205788, now, "inflow"]
      - [0.01379954, cosine, 1]
    noise: 0.04701479
    least-noise: 0.02972326
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]
  - channel: "pressure"
    constant: 51.99686458
    noise: 0.5887627
    least-noise: 0.0293998
    tails: [[0.7022068, 0.09267857], [0.3165811, 0.04035857], [0.1976228, 0.0231107]]

held-out:
  samples: 8760
  peaks: [2.47, 2.41, 2.3, 2.29, 1.84, 1.8, 1.78, 1.71, 1.63, 1.54, 1.5, 1.41, 1.39, 1.35, 1.22, 1.21,
    1.15, 1.09, 1.06, 1, 0.87, 0.85, 0.76, 0.69, 0.68, 0.68, 0.6, 0.6, 0.56, 0.53, 0.52, 0.52,
    0.49, 0.48, 0.47, 0.44, 0.4, 0.4, 0.39, 0.36, 0.36, 0.32, 0.29, 0.28, 0.28, 0.27, 0.27, 0.27,
    0.25, 0.24, 0.23, 0.22, 0.22, 0.21, 0.2, 0.19, 0.18, 0.17, 0.13, 0.11, 0.11, 0.08, 0.07, 0.06,
    0.03, 0.03]
