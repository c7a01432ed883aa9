# An example network file. Try:
#   netfloor analyze network.yaml
#   netfloor explain network.yaml --fail north
nodes:                       # optional: a node that is not listed never fails
  - {name: core-1, mtbf: 3y, mttr: 2h}
  - {name: core-2, mtbf: 3y, mttr: 2h}
  - {name: hub, mtbf: 2y, mttr: 4h}
links:
  - {name: core, from: core-1, to: core-2, availability: 99.99%, mttr: 1h}
  - {name: north, from: core-1, to: edge-1, availability: 99.9%, mttr: 6h, risk_groups: [duct-7]}
  - {name: south, from: core-2, to: hub, mtbf: 180d, mttr: 6h}
  - {name: spur, from: hub, to: edge-1, unavailability: 5e-4, mttr: 4h, risk_groups: [duct-7]}
  - {name: radio, from: hub, to: edge-2, availability: 99.5%, mttr: 20m}
  - {name: metro, from: edge-1, to: edge-2, availability: 99.95%, mttr: 4h}
risk_groups:
  - {name: duct-7, mtbf: 5y, mttr: 12h}
pairs:
  - {name: east-west, from: [core-1, core-2], to: edge-1, target: 99.999%, weight: 2}
  - {name: voice, from: core-1, to: edge-2, max_hops: 3, exclude_endpoints: true, target: 99.99%}
  - {name: backbone, among: all}
