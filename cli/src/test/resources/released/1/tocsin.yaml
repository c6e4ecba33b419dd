# The configuration under which stores.json.gz was written.
topics: {json: alerts, partitions: 1}
monitors:
  - {name: rate, topic: rate, kind: packet-rate, false-alarm-every: 1y}
  - {name: snr, topic: snr, kind: snr}
  - {name: grid, topic: grid, kind: grid, model: square.m}
  - {name: water, topic: water, kind: water, model: tank.yaml, false-alarm-every: 1y}
  - {name: counter, topic: counter, preset: telegraf-net, false-alarm-every: 1y}
  - {name: flows, topic: flows, preset: goflow2}
