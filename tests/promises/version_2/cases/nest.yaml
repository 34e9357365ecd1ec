terrain:
  shape: {kind: cosine_hill, height: 25, radius: 100}
  roughness: 0.1
area: {centre: [0, 0], size: [120, 120]}
grid: {spacing: 30, first_cell: 2, vertical_growth: 1.5, surroundings: 150}
wind: {parent: ../hill}
probes:
  - {name: top, x: 0, y: 0, height: 10}
  - {name: flank, x: -30, y: 50, height: 25}
output: {heights: [10]}
solver: {tolerance: 0.0001}
