# A Prometheus on the same machine as netfloor. Copy the two entries into your own.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - netfloor.rules.yml

scrape_configs:
  - job_name: netfloor
    static_configs:
      - targets: ["127.0.0.1:19780"]
