# An example. The receivers send nothing until you give them somewhere to send.
route:
  receiver: tickets
  group_by: [alertname, instance]     # one message for all the pairs that one failure hits
  group_wait: 30s
  routes:
    - matchers: [severity="critical"]
      receiver: pager

receivers:
  - name: pager
    # webhook_configs: [{url: "http://127.0.0.1:5001/"}]
  - name: tickets

inhibit_rules:
  # A monitor that cannot see counts everything as down. That is one alert, and not one for each pair and router.
  - source_matchers: [alertname=~"NetfloorBlind|NetfloorResultsStale"]
    target_matchers: [alertname=~"NetfloorLiveBoundBelowTarget|NetfloorDeviceUnreachable"]
    equal: [instance]
  # A pair that is known to be cut always gets through, and says more than its bound does.
  - source_matchers: [alertname="NetfloorPairDisconnected"]
    target_matchers: [alertname="NetfloorLiveBoundBelowTarget"]
    equal: [instance, pair]
