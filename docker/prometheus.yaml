global:
  scrape_interval: 15s
rule_files:
  - rules.yaml
scrape_configs:
  - job_name: tocsin
    static_configs:
      - targets: ["tocsin:9464"]
