# Alerts on netfloor's bounds, and on netfloor itself. docs/runbooks.md says what to do about each.
groups:
  - name: netfloor
    rules:
      # A minute rides out one missed poll, during which the lower bound counts the silent router as down.
      - alert: NetfloorLiveBoundBelowTarget
        expr: |
          netfloor_pair_availability_lower_bound_ratio{view="live"}
          and netfloor_pair_below_target{view="live"} == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.pair }} cannot be promised its target now"

      - alert: NetfloorDesignBoundBelowTarget
        expr: |
          netfloor_pair_availability_lower_bound_ratio{view="design"}
          and netfloor_pair_below_target{view="design"} == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.pair }} misses its target even with everything up"

      # The upper bound, since the lower one is also zero when netfloor merely cannot see.
      - alert: NetfloorPairDisconnected
        expr: netfloor_pair_availability_upper_bound_ratio{view="live"} == 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.pair }} is disconnected"

      - alert: NetfloorSuspectedRiskGroup
        expr: netfloor_suspected_risk_group_shared_outages > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.components }} have failed together {{ $value }} times"

      - alert: NetfloorMaintenanceRisk
        expr: netfloor_maintenance_risk_start_timestamp_seconds
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Maintenance {{ $labels.window }} would leave {{ $labels.pair }} {{ $labels.effect }}"

      - alert: NetfloorHistoryUnwritten
        expr: netfloor_history_unwritten_records > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "netfloor cannot write its history"

      - alert: NetfloorDeviceUnreachable
        expr: netfloor_device_reachable == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.device }} does not answer SNMP"

      # Stale after three turns, or when the job has never finished at all.
      - alert: NetfloorResultsStale
        expr: |
          netfloor_job_interval_seconds{task=~"poll|analysis"}
          unless
          (time() - netfloor_job_last_success_timestamp_seconds < 3 * netfloor_job_interval_seconds + 60)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "netfloor's {{ $labels.task }} job has stopped finishing"

      # The first half names the instance where the scrape job is called netfloor. The second needs no job name.
      - alert: NetfloorAbsent
        expr: up{job="netfloor"} == 0 or on () absent(netfloor_job_interval_seconds)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "netfloor is not being scraped"
