# Real air under an inversion. It is also the parent of nest.yaml.
terrain:
  shape: {kind: cosine_hill, height: 25, radius: 100}
  roughness: 0.1
area: {centre: [0, 0], size: [320, 240]}
grid: {spacing: 40, first_cell: 2, vertical_growth: 1.5, surroundings: 400, top: 600}
wind: {direction: 240, speed: 8, height: 40}
atmosphere: {latitude: 50, inversion_height: 300}
probes:
  - {name: top, x: 0, y: 0, height: 10}
  - {name: lee, x: 100, y: 30, height: 40}
output: {heights: [10]}
solver: {tolerance: 0.0001}
