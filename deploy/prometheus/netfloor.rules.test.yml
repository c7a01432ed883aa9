# Run with: promtool test rules netfloor.rules.test.yml
rule_files: [netfloor.rules.yml]
evaluation_interval: 1m
tests:
  - name: the live bound pages after a minute, and clears on repair
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_availability_lower_bound_ratio{pair="a-b",view="live"}', values: 0.99999 0.998 0.998 0.998 0.99999}
      - {series: 'netfloor_pair_below_target{pair="a-b",view="live"}', values: 0 1 1 1 0}
      - {series: 'netfloor_pair_unavailability_max_ratio{pair="a-b",view="live"}', values: 0.002+0x4}
      - {series: 'netfloor_pair_target_ratio{pair="a-b"}', values: 0.9999+0x4}
      - {series: 'netfloor_pair_degraded_by{pair="a-b",component="node:c",state="unknown"}', values: 1+0x4}
      - {series: 'netfloor_pair_degraded_by{pair="a-b",component="link:x",state="down"}', values: 1+0x4}
      - {series: 'netfloor_pair_degraded_by{pair="other",component="link:w",state="down"}', values: 1+0x4}
      - {series: 'netfloor_pair_cut_probability_ratio{pair="a-b",view="live",rank="1",cut="link:y + link:z"}', values: 0.001+0x4}
    alert_rule_test:
      - {eval_time: 1m, alertname: NetfloorLiveBoundBelowTarget}
      - eval_time: 2m
        alertname: NetfloorLiveBoundBelowTarget
        exp_alerts:
          - exp_labels: {pair: a-b, view: live, severity: critical}
            exp_annotations:
              summary: a-b cannot be promised its target now
              bound: At least 99.8%, or 17h 31m 12s down a year, against a target of 99.99%.
              down: "link:x (down), node:c (unknown)"
              weakest_cut: "link:y + link:z"
              runbook: docs/runbooks.md#netfloorliveboundbelowtarget
      - {eval_time: 4m, alertname: NetfloorLiveBoundBelowTarget}

  - name: lost redundancy pages at once for what is down, after a minute for what is unknown, and never for declared work
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_redundancy_lost{pair="unseen"}', values: 0 1 1}
      - {series: 'netfloor_pair_degraded_by{pair="unseen",component="node:c",state="unknown"}', values: _ 1 1}
      - {series: 'netfloor_pair_redundancy_lost{pair="cut"}', values: 0 1 0}
      - {series: 'netfloor_pair_degraded_by{pair="cut",component="link:x",state="down"}', values: _ 1 stale}
      - {series: 'netfloor_pair_redundancy_lost{pair="work"}', values: 1 1 1}
      - {series: 'netfloor_pair_in_maintenance{pair="work"}', values: 1 1 1}
    promql_expr_test:
      - {eval_time: 1m, expr: 'count by (pair) (ALERTS{pair!=""})', exp_samples: [{labels: '{pair="cut"}', value: 1}]}
      - {eval_time: 2m, expr: 'count by (pair) (ALERTS{pair!=""})', exp_samples: [{labels: '{pair="unseen"}', value: 1}]}

  - name: a route that has never worked warns, and one that broke pages once, each naming the router
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_forwarding{pair="new"}', values: 0+0x10 1}
      - {series: 'netfloor_pair_route_ends_at{pair="new",router="r1"}', values: 1+0x10 stale}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{pair="new",view="live"}', values: 0.999+0x11}
      - {series: 'netfloor_pair_forwarding{pair="filtered"}', values: 0+0x11}
      - {series: 'netfloor_pair_route_ends_at{pair="filtered",router="r2"}', values: 1+0x11}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{pair="filtered",view="live"}', values: 0+0x11}
      - {series: 'netfloor_pair_degraded_by{pair="filtered",component="group:forwarding(a--b)",state="down"}', values: 1+0x11}
      - {series: 'netfloor_pair_forwarding{pair="fine"}', values: 1+0x11}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{pair="unknown",view="live"}', values: 0.999+0x11}
    alert_rule_test:
      - {eval_time: 9m, alertname: NetfloorRouteMissing}
      - eval_time: 10m
        alertname: NetfloorRouteMissing
        exp_alerts:
          - exp_labels: {pair: new, severity: warning}
            exp_annotations:
              summary: The forwarding tables do not join the ends of new
              route_ends_at: r1
              runbook: docs/runbooks.md#netfloorroutemissing
      - {eval_time: 11m, alertname: NetfloorRouteMissing}
      - eval_time: 0m
        alertname: NetfloorPairDisconnected
        exp_alerts:
          - exp_labels: {pair: filtered, view: live, severity: critical}
            exp_annotations:
              summary: filtered is disconnected
              down: "group:forwarding(a--b) (down). Its route ends at r2"
              runbook: docs/runbooks.md#netfloorpairdisconnected

  - name: an unproven target only informs
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_availability_lower_bound_ratio{pair="a-b",view="design"}', values: 0.5+0x20}
      - {series: 'netfloor_pair_availability_estimate_ratio{pair="a-b",view="design"}', values: 0.9995+0x20}
      - {series: 'netfloor_pair_below_target{pair="a-b",view="design"}', values: 1+0x20}
      - {series: 'netfloor_pair_unproven{pair="a-b",view="design"}', values: 1+0x20}
      - {series: 'netfloor_pair_time_to_prove_seconds{pair="a-b"}', values: 864000+0x20}
    alert_rule_test:
      - {eval_time: 15m, alertname: NetfloorDesignBoundBelowTarget}
      - eval_time: 15m
        alertname: NetfloorTargetUnproven
        exp_alerts:
          - exp_labels: {pair: a-b, view: design, severity: info}
            exp_annotations:
              summary: a-b has too little history to prove its target
              bound: At least 50%.
              proof: The estimate is 99.95%. About 10 more days with no outage would prove it. To be quicker, import past outages or state figures.
              runbook: docs/runbooks.md#netfloortargetunproven

  - name: the design bound only warns
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_availability_lower_bound_ratio{pair="a-b",view="design"}', values: 0.998+0x20}
      - {series: 'netfloor_pair_below_target{pair="a-b",view="design"}', values: 1+0x20}
    alert_rule_test:
      - {eval_time: 14m, alertname: NetfloorDesignBoundBelowTarget}
      - {eval_time: 15m, alertname: NetfloorLiveBoundBelowTarget}
      - eval_time: 15m
        alertname: NetfloorDesignBoundBelowTarget
        exp_alerts:
          - exp_labels: {pair: a-b, view: design, severity: warning}
            exp_annotations:
              summary: a-b misses its target even with everything up
              bound: At least 99.8%.
              weakest_cut: ""
              runbook: docs/runbooks.md#netfloordesignboundbelowtarget

  - name: a pair is disconnected only when that is known
    interval: 1m
    input_series:
      - {series: 'netfloor_pair_availability_lower_bound_ratio{pair="a-b",view="live"}', values: 0 0}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{pair="a-b",view="live"}', values: 0.9999 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: NetfloorPairDisconnected}
      - eval_time: 1m
        alertname: NetfloorPairDisconnected
        exp_alerts:
          - exp_labels: {pair: a-b, view: live, severity: critical}
            exp_annotations:
              summary: a-b is disconnected
              down: Nothing at its weakest cut
              runbook: docs/runbooks.md#netfloorpairdisconnected

  - name: a device must stay silent for five minutes
    interval: 1m
    input_series:
      - {series: 'netfloor_device_reachable{device="r1"}', values: 0+0x6}
      - {series: 'netfloor_device_reachable{device="r2"}', values: 0 0 0 1 0 0 0}
    alert_rule_test:
      - eval_time: 6m
        alertname: NetfloorDeviceUnreachable
        exp_alerts:
          - exp_labels: {device: r1, severity: warning}
            exp_annotations:
              summary: r1 does not answer SNMP
              runbook: docs/runbooks.md#netfloordeviceunreachable

  - name: results are stale when a job stops finishing, or never has
    interval: 1m
    input_series:
      - {series: 'netfloor_job_interval_seconds{task="analysis"}', values: 300+0x30}
      - {series: 'netfloor_job_last_success_timestamp_seconds{task="analysis"}', values: 0+0x30}
      - {series: 'netfloor_job_interval_seconds{task="poll"}', values: 30+0x30}
      - {series: 'netfloor_job_last_success_timestamp_seconds{task="poll"}', values: _x7 420+60x23}
    alert_rule_test:
      - eval_time: 6m
        alertname: NetfloorResultsStale
        exp_alerts:
          - exp_labels: {task: poll, severity: critical}
            exp_annotations:
              summary: netfloor's poll job has stopped finishing
              runbook: docs/runbooks.md#netfloorresultsstale
      - {eval_time: 20m, alertname: NetfloorResultsStale}
      - eval_time: 22m
        alertname: NetfloorResultsStale
        exp_alerts:
          - exp_labels: {task: analysis, severity: critical}
            exp_annotations:
              summary: netfloor's analysis job has stopped finishing
              runbook: docs/runbooks.md#netfloorresultsstale

  - name: the exporter is absent
    interval: 1m
    input_series:
      - {series: 'netfloor_job_interval_seconds{task="poll"}', values: 30 30 30 stale}
      - {series: 'up{job="netfloor",instance="nms"}', values: 1 1 1 0 0 0 stale}
    alert_rule_test:
      - {eval_time: 2m, alertname: NetfloorAbsent}
      - eval_time: 5m
        alertname: NetfloorAbsent
        exp_alerts:
          - exp_labels: {job: netfloor, instance: nms, severity: critical}
            exp_annotations:
              summary: netfloor is not being scraped
              runbook: docs/runbooks.md#netfloorabsent
      - eval_time: 9m
        alertname: NetfloorAbsent
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: netfloor is not being scraped
              runbook: docs/runbooks.md#netfloorabsent

  - name: hidden causes, planned work and a full disk each raise their own alert
    interval: 1m
    input_series:
      - {series: 'netfloor_suspected_risk_group_shared_outages{group="g",components="link:a + link:b"}', values: 4+0x20}
      - {series: 'netfloor_maintenance_risk_start_timestamp_seconds{pair="a-b",window="w",effect="disconnected"}', values: 86400+0x20}
      - {series: netfloor_history_unwritten_records, values: 0+0x9 3+0x10}
    alert_rule_test:
      - {eval_time: 14m, alertname: NetfloorHistoryUnwritten}
      - eval_time: 15m
        alertname: NetfloorSuspectedRiskGroup
        exp_alerts:
          - exp_labels: {group: g, components: "link:a + link:b", severity: warning}
            exp_annotations:
              summary: "link:a + link:b have failed together 4 times"
              runbook: docs/runbooks.md#netfloorsuspectedriskgroup
      - eval_time: 15m
        alertname: NetfloorMaintenanceRisk
        exp_alerts:
          - exp_labels: {pair: a-b, window: w, effect: disconnected, severity: warning}
            exp_annotations:
              summary: Maintenance w would leave a-b disconnected
              starts: 1970-01-02 00:00:00 +0000 UTC
              runbook: docs/runbooks.md#netfloormaintenancerisk
      - eval_time: 15m
        alertname: NetfloorHistoryUnwritten
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: netfloor cannot write its history
              runbook: docs/runbooks.md#netfloorhistoryunwritten

  - name: losing sight of most routers is one alert, which outlasts the blindness
    interval: 1m
    input_series:
      - {series: 'netfloor_device_reachable{device="a"}', values: 1 0 0 0 0 1+0x15}
      - {series: 'netfloor_device_reachable{device="b"}', values: 1 1 0 0 0 1+0x15}
      - {series: netfloor_config_last_reload_successful, values: 0+0x20}
    alert_rule_test:
      - {eval_time: 2m, alertname: NetfloorBlind}
      - eval_time: 6m
        alertname: NetfloorBlind
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: netfloor has lost sight of 100% of its routers
              runbook: docs/runbooks.md#netfloorblind
      - {eval_time: 8m, alertname: NetfloorBlind}
      - eval_time: 15m
        alertname: NetfloorConfigProblem
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Part of netfloor's config is not in use, or is belied by the history
              runbook: docs/runbooks.md#netfloorconfigproblem

  - name: a cluster has one alert for a pair, which outlasts its judge, and a service on its own keeps its labels
    interval: 1m
    input_series:
      - {series: 'netfloor_cluster_info{job="nf",instance="a",cluster_id="x"}', values: 1 1 1 stale}
      - {series: 'netfloor_cluster_leader{job="nf",instance="a"}', values: 1 1 1 stale}
      - {series: 'netfloor_cluster_stale{job="nf",instance="a"}', values: 0 0 0 stale}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{job="nf",instance="a",pair="p",view="live"}', values: 0 0 0 stale}
      - {series: 'netfloor_cluster_info{job="nf",instance="b",cluster_id="x"}', values: 1+0x5}
      - {series: 'netfloor_cluster_leader{job="nf",instance="b"}', values: 0 0 0 0 1 1}
      - {series: 'netfloor_cluster_stale{job="nf",instance="b"}', values: 0 0 0 1 0 0}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{job="nf",instance="b",pair="p",view="live"}', values: 0+0x5}
      - {series: 'netfloor_cluster_info{job="nf",instance="c",cluster_id="x"}', values: 1+0x5}
      - {series: 'netfloor_cluster_leader{job="nf",instance="c"}', values: 0 0 0 0 0 0}
      - {series: 'netfloor_cluster_stale{job="nf",instance="c"}', values: 1 1 1 1 1 1}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{job="nf",instance="c",pair="p",view="live"}', values: 0+0x5}
      - {series: 'netfloor_cluster_leader{job="nf",instance="solo"}', values: 1+0x5}
      - {series: 'netfloor_pair_availability_upper_bound_ratio{job="nf",instance="solo",pair="p",view="live"}', values: 0+0x5}
      - {series: 'netfloor_cluster_unserved_groups{job="nf",instance="b"}', values: 0 0 0 0 1 1}
    promql_expr_test:
      - eval_time: 5m
        expr: sum by (instance) (count_over_time(ALERTS{alertname="NetfloorPairDisconnected"}[10m]))
        exp_samples: [{labels: '{instance="cluster-x"}', value: 6}, {labels: '{instance="solo"}', value: 6}]
      - eval_time: 5m
        expr: count by (alertname, instance) (ALERTS{alertname=~"NetfloorCluster.*"})
        exp_samples:
          - {labels: '{alertname="NetfloorClusterStale",instance="c"}', value: 1}
          - {labels: '{alertname="NetfloorClusterProblem",instance="cluster-x"}', value: 1}

  - name: a bug in a job raises an alert, which ends a quarter of an hour after the last exception
    interval: 1m
    input_series:
      - {series: 'netfloor_job_unexpected_errors_total{task="poll"}', values: 0 0 1+0x30}
    alert_rule_test:
      - eval_time: 3m
        alertname: NetfloorInternalError
        exp_alerts:
          - exp_labels: {severity: warning, task: poll}
            exp_annotations:
              summary: netfloor's poll job has hit a bug, and its log has the stack trace
              runbook: docs/runbooks.md#netfloorinternalerror
      - {eval_time: 20m, alertname: NetfloorInternalError}
