kafka:
  bootstrap-servers: ${KAFKA_SERVERS}
registry:
  url: ${REGISTRY_URL}
http:
  host: ${HTTP_HOST:-127.0.0.1}
  port: 9464
topics:
  ocsf: tocsin.alerts.ocsf
monitors:
  - kind: packet-rate
  - kind: snr
  - kind: grid
