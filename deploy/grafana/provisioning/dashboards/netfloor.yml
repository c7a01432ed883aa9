apiVersion: 1
providers:
  - name: netfloor
    folder: netfloor
    type: file
    options:
      path: /etc/grafana/dashboards/netfloor     # where deploy/grafana/dashboards is mounted or copied
