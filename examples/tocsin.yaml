# One monitor of each sort. Try it with: tocsin run --embedded --config examples/tocsin.yaml
kafka:
  bootstrap-servers: ${KAFKA_SERVERS:-127.0.0.1:9092}
registry:
  url: ${REGISTRY_URL:-http://127.0.0.1:8081}
topics:
  ocsf: tocsin.alerts.ocsf

monitors:
  # Tocsin's own schema, on tocsin.packet-rate. The 200 links share one false alarm a week.
  - name: uplinks
    kind: packet-rate
    false-alarm-every: 7d
    expected-keys: 200
    zone: Europe/Oslo
    silent-after: 5m

  # Telemetry that is already on Kafka.
  - name: hosts
    topic: telegraf
    preset: telegraf-net
    grace: 30s

  # Flows to your own addresses: each host, and each network for a flood that is spread over many hosts.
  - name: destinations
    topic: flows
    preset: goflow2
    where: [dst_addr=192.0.2.0/24, dst_addr=198.51.100.0/24, "dst_addr=2001:db8::/32"]
    max-keys: 50000

  - name: networks
    topic: flows
    preset: goflow2
    where: [dst_addr=192.0.2.0/24, dst_addr=198.51.100.0/24, "dst_addr=2001:db8::/32"]
    prefix-length: 24
    prefix-length-v6: 48

  - name: access-points
    kind: snr
    silent-after: 30s

  - name: valley
    kind: grid
    model: valley.m

  - name: reservoir
    kind: water
    detector: fma
    model: reservoir.yaml
