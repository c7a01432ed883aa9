# A Prometheus on the same machine as netfloor and Alertmanager. Copy the entries into your own.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - netfloor.rules.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["127.0.0.1:9093"]

scrape_configs:
  - job_name: netfloor
    # authorization: {credentials_file: /etc/prometheus/netfloor.token}
    static_configs:
      - targets: ["127.0.0.1:19780"]
