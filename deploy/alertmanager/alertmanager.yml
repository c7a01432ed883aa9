# An example. The receivers send nothing until you give them somewhere to send.
route:
  receiver: tickets
  group_by: [alertname, instance]
  group_wait: 30s
  routes:
    # One message for all that one fault does to all the pairs.
    - matchers: [alertname=~"NetfloorRedundancyLost|NetfloorPairDisconnected|NetfloorLiveBoundBelowTarget"]
      receiver: pager
      group_by: [instance]
      group_interval: 30s             # so that a second fault does not wait five minutes
    - matchers: [severity="critical"]
      receiver: pager
    - matchers: [severity="info"]
      repeat_interval: 1w

receivers:
  - name: pager
    # webhook_configs: [{url: "http://127.0.0.1:5001/"}]
  - name: tickets

inhibit_rules:
  # A monitor that cannot see counts everything as down. That is one alert, and not one for each pair and router.
  # A pair that is known to be cut always gets through.
  - source_matchers: [alertname=~"NetfloorBlind|NetfloorResultsStale"]
    target_matchers: [alertname=~"NetfloorRedundancyLost|NetfloorLiveBoundBelowTarget|NetfloorDeviceUnreachable"]
    equal: [instance]
  # These come minutes after the fault that has already paged.
  - source_matchers: [alertname=~"NetfloorRedundancyLost|NetfloorPairDisconnected"]
    target_matchers: [alertname=~"NetfloorLiveBoundBelowTarget|NetfloorDeviceUnreachable"]
    equal: [instance]
