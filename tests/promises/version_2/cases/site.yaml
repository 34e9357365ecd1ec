# A site with classes of stability, a long term, a neighbour and curtailment. Its records are synthetic.
terrain:
  shape: {kind: cosine_hill, height: 25, radius: 100}
  roughness: 0.1
area: {centre: [20, 10], size: [320, 160]}
grid: {spacing: 40, first_cell: 2, vertical_growth: 1.5, surroundings: 200, top: 400}
atmosphere: {latitude: 50}
site:
  sectors: 3
  extra_directions: 0
  masts:
    - {name: M1, x: 0, y: 0, height: 60, climate: ../inputs/mast.csv}
  long_term: ../inputs/reference.csv
  neighbours:
    - {name: N1, x: -900, y: 100, hub_height: 80, diameter: 80, curve: builtin:generic}
  curtailment:
    - {turbines: [T2], directions: [240, 280]}
    - {speeds: [0, 6], months: [5, 9], hours: [20, 6]}
turbines:
  - {name: T1, x: -100, y: 20, hub_height: 80, diameter: 80, curve: builtin:generic}
  - {name: T2, x: 140, y: 0, hub_height: 80, diameter: 80, curve: builtin:generic}
output: {heights: [80]}
