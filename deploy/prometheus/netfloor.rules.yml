# Alerts on netfloor's bounds, and on netfloor itself. Needs Prometheus 2.42 or later.
# Each runbook is a section of netfloor's docs. Alerts on pairs show the bound as downtime too, since 0.9999 is hard to read.
groups:
  - name: netfloor-pairs
    rules:
      # All instances of a cluster serve the same, so the alerts of this group listen to one: the judge, or else any that is not stale.
      - record: netfloor:standby
        expr: |
          (netfloor_cluster_leader == 0 or on (job, instance) netfloor_cluster_info)
          unless on (job, instance) topk by (cluster_id) (
            1, netfloor_cluster_info * on (job, instance) group_left () (netfloor_cluster_leader - 2 * netfloor_cluster_stale)
          )

      # At once if something is down. If it is only unknown, a minute rides out one missed poll.
      - alert: NetfloorRedundancyLost
        expr: |
          netfloor_pair_redundancy_lost == 1
          unless netfloor_pair_in_maintenance == 1
          unless ignoring (view) netfloor_pair_availability_upper_bound_ratio{view="live"} == 0
          unless ignoring (component, state) (
            netfloor_pair_degraded_by{state="unknown"}
            unless ignoring (component, state) netfloor_pair_degraded_by{state=~"down|overloaded"}
            unless ignoring (component, state) (
              min_over_time(netfloor_pair_redundancy_lost[1m]) == 1 and netfloor_pair_redundancy_lost offset 1m == 1
            )
          )
          unless on (job, instance) netfloor:standby
        labels:
          severity: critical
          # A cluster's alert stays the same one when another instance takes over.
          instance: &instance >-
            {{- range printf "netfloor_cluster_info{job=%q,instance=%q}" $labels.job $labels.instance | query }}cluster-{{ .Labels.cluster_id }}
            {{- else }}{{ $labels.instance }}{{ end }}
        annotations:
          summary: "{{ $labels.pair }} has lost its redundancy"
          bound: &bound >-
            {{- $pair := printf "{instance=%q,pair=%q" $labels.instance $labels.pair -}}
            At least
            {{- range printf "floor(1e7 * netfloor_pair_availability_lower_bound_ratio%s,view=%q}) / 1e5" $pair "live" | query }} {{ .Value }}%{{ end }}
            {{- range printf "ceil(31536000 * netfloor_pair_unavailability_max_ratio%s,view=%q})" $pair "live" | query }}, or {{ humanizeDuration .Value }} down a year{{ end }}
            {{- range printf "100 * netfloor_pair_target_ratio%s}" $pair | query }}, against a target of {{ printf "%.12g" .Value }}%{{ end }}.
          down: &down >-
            {{- range $i, $cause := printf "netfloor_pair_degraded_by{instance=%q,pair=%q}" $labels.instance $labels.pair | query | sortByLabel "component" -}}
            {{ if $i }}, {{ end }}{{ $cause.Labels.component }} ({{ $cause.Labels.state }})
            {{- else }}Nothing at its weakest cut{{ end }}
            {{- range printf "netfloor_pair_route_ends_at{instance=%q,pair=%q}" $labels.instance $labels.pair | query }}. Its route ends at {{ .Labels.router }}{{ end }}
          weakest_cut: &cut >-
            {{- range printf "netfloor_pair_cut_probability_ratio{instance=%q,pair=%q,view=%q,rank='1'}" $labels.instance $labels.pair "live" | query -}}
            {{ .Labels.cut }}{{ end }}
          runbook: docs/runbooks.md#netfloorredundancylost

      # The upper bound, since the lower one is also zero when netfloor merely cannot see.
      - alert: NetfloorPairDisconnected
        expr: |
          netfloor_pair_availability_upper_bound_ratio{view="live"} == 0
          unless ignoring (view) netfloor_pair_in_maintenance == 1
          unless on (job, instance) netfloor:standby
        labels:
          severity: critical
          instance: *instance
        annotations:
          summary: "{{ $labels.pair }} is disconnected"
          down: *down
          runbook: docs/runbooks.md#netfloorpairdisconnected

      # A route that used to work disconnects its pair, which the alert above tells of. This is for one that never has.
      - alert: NetfloorRouteMissing
        expr: |
          netfloor_pair_forwarding == 0
          unless ignoring (view) netfloor_pair_availability_upper_bound_ratio{view="live"} == 0
          unless netfloor_pair_in_maintenance == 1
          unless on (job, instance) netfloor:standby
        for: 10m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "The forwarding tables do not join the ends of {{ $labels.pair }}"
          route_ends_at: >-
            {{- range printf "netfloor_pair_route_ends_at{instance=%q,pair=%q}" $labels.instance $labels.pair | query -}}
            {{ .Labels.router }}{{ end }}
          runbook: docs/runbooks.md#netfloorroutemissing

      # For a fault that takes a pair under a target which it meets otherwise, and that the two alerts above do not tell of.
      - alert: NetfloorLiveBoundBelowTarget
        expr: |
          netfloor_pair_availability_lower_bound_ratio{view="live"}
          and netfloor_pair_below_target{view="live"} == 1
          unless netfloor_pair_unproven{view="live"} == 1
          unless ignoring (view) netfloor_pair_below_target{view="design"} == 1
          unless ignoring (view) (netfloor_pair_redundancy_lost == 1 or netfloor_pair_in_maintenance == 1)
          unless on (job, instance) netfloor:standby
        for: 1m
        labels:
          severity: critical
          instance: *instance
        annotations:
          summary: "{{ $labels.pair }} cannot be promised its target now"
          bound: *bound
          down: *down
          weakest_cut: *cut
          runbook: docs/runbooks.md#netfloorliveboundbelowtarget

      - alert: NetfloorDesignBoundBelowTarget
        expr: |
          netfloor_pair_availability_lower_bound_ratio{view="design"}
          and netfloor_pair_below_target{view="design"} == 1
          unless netfloor_pair_unproven{view="design"} == 1
          unless on (job, instance) netfloor:standby
        for: 15m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "{{ $labels.pair }} misses its target even with everything up"
          bound: &design >-
            {{- $pair := printf "{instance=%q,pair=%q" $labels.instance $labels.pair -}}
            At least
            {{- range printf "floor(1e7 * netfloor_pair_availability_lower_bound_ratio%s,view=%q}) / 1e5" $pair "design" | query }} {{ .Value }}%{{ end }}
            {{- range printf "ceil(31536000 * netfloor_pair_unavailability_max_ratio%s,view=%q})" $pair "design" | query }}, or {{ humanizeDuration .Value }} down a year{{ end }}
            {{- range printf "100 * netfloor_pair_target_ratio%s}" $pair | query }}, against a target of {{ printf "%.12g" .Value }}%{{ end }}.
          weakest_cut: >-
            {{- range printf "netfloor_pair_cut_probability_ratio{instance=%q,pair=%q,view=%q,rank='1'}" $labels.instance $labels.pair "design" | query -}}
            {{ .Labels.cut }}{{ end }}
          runbook: docs/runbooks.md#netfloordesignboundbelowtarget

      - alert: NetfloorTargetUnproven
        expr: netfloor_pair_unproven{view="design"} == 1 unless on (job, instance) netfloor:standby
        for: 15m
        labels:
          severity: info
          instance: *instance
        annotations:
          summary: "{{ $labels.pair }} has too little history to prove its target"
          bound: *design
          proof: >-
            {{- $pair := printf "{instance=%q,pair=%q" $labels.instance $labels.pair -}}
            {{- range printf "floor(1e7 * netfloor_pair_availability_estimate_ratio%s,view='design'}) / 1e5" $pair | query }}The estimate is {{ .Value }}%. {{ end }}
            {{- range printf "ceil(netfloor_pair_time_to_prove_seconds%s} / 86400) > 0" $pair | query }}About {{ .Value }} more days with no outage would prove it. {{ end }}
            {{- range printf "netfloor_pair_time_to_prove_seconds%s} < 0" $pair | query }}history.window is too short ever to prove it. {{ end -}}
            To be quicker, import past outages or state figures.
          runbook: docs/runbooks.md#netfloortargetunproven

      - alert: NetfloorSuspectedRiskGroup
        expr: netfloor_suspected_risk_group_shared_outages > 0 unless on (job, instance) netfloor:standby
        for: 15m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "{{ $labels.components }} have failed together {{ $value }} times"
          runbook: docs/runbooks.md#netfloorsuspectedriskgroup

      - alert: NetfloorMaintenanceRisk
        expr: netfloor_maintenance_risk_start_timestamp_seconds unless on (job, instance) netfloor:standby
        for: 5m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "Maintenance {{ $labels.window }} would leave {{ $labels.pair }} {{ $labels.effect }}"
          starts: "{{ humanizeTimestamp $value }}"
          runbook: docs/runbooks.md#netfloormaintenancerisk

      # It starts before the pairs' alerts and ends after them, so that Alertmanager can hold those back.
      - alert: NetfloorBlind
        expr: avg without (device) (1 - netfloor_device_reachable) > 0.5 unless on (job, instance) netfloor:standby
        for: 15s
        keep_firing_for: 2m
        labels:
          severity: critical
          instance: *instance
        annotations:
          summary: "netfloor has lost sight of {{ humanizePercentage $value }} of its routers"
          runbook: docs/runbooks.md#netfloorblind

      - alert: NetfloorDeviceUnreachable
        expr: netfloor_device_reachable == 0 unless on (job, instance) netfloor:standby
        for: 5m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "{{ $labels.device }} does not answer SNMP"
          runbook: docs/runbooks.md#netfloordeviceunreachable

      # Stale after three turns, or when the job has never finished at all.
      - alert: NetfloorResultsStale
        expr: |
          netfloor_job_interval_seconds{task=~"poll|analysis"}
          unless
          (time() - netfloor_job_last_success_timestamp_seconds < 3 * netfloor_job_interval_seconds + 60)
          unless on (job, instance) netfloor:standby
        for: 5m
        labels:
          severity: critical
          instance: *instance
        annotations:
          summary: "netfloor's {{ $labels.task }} job has stopped finishing"
          runbook: docs/runbooks.md#netfloorresultsstale

      - alert: NetfloorClusterProblem
        expr: (netfloor_cluster_config_differences > 0 or netfloor_cluster_unserved_groups > 0) unless on (job, instance) netfloor:standby
        for: 10m
        labels:
          severity: warning
          instance: *instance
        annotations:
          summary: "netfloor's instances differ in their configs, or a poller group has none"
          runbook: docs/runbooks.md#netfloorclusterproblem

  - name: netfloor-itself
    rules:
      - alert: NetfloorClusterStale
        expr: netfloor_cluster_stale == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "This instance of netfloor has lost its database, or no judge is at work"
          runbook: docs/runbooks.md#netfloorclusterstale

      - alert: NetfloorInternalError
        expr: increase(netfloor_job_unexpected_errors_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "netfloor's {{ $labels.task }} job has hit a bug, and its log has the stack trace"
          runbook: docs/runbooks.md#netfloorinternalerror

      - alert: NetfloorHistoryUnwritten
        expr: netfloor_history_unwritten_records > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "netfloor cannot write its history"
          runbook: docs/runbooks.md#netfloorhistoryunwritten

      - alert: NetfloorConfigProblem
        expr: netfloor_config_last_reload_successful == 0 or netfloor_file_sd_errors > 0 or netfloor_model_warnings > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Part of netfloor's config is not in use, or is belied by the history"
          runbook: docs/runbooks.md#netfloorconfigproblem

      # The first half names the instance where the scrape job is called netfloor. The second needs no job name.
      - alert: NetfloorAbsent
        expr: up{job="netfloor"} == 0 or on () absent(netfloor_job_interval_seconds)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "netfloor is not being scraped"
          runbook: docs/runbooks.md#netfloorabsent
