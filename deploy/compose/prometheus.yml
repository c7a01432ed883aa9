# For compose.yaml. The intervals are short, since the demo's failures are.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - netfloor.rules.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]

scrape_configs:
  - job_name: netfloor
    static_configs:
      - targets: ["netfloor:19780"]
