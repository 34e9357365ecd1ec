terrain:
  shape: {kind: cosine_hill, height: 25, radius: 100}
  roughness: 0.1
area: {centre: [0, 0], size: [240, 120]}
grid: {spacing: 30, vertical_growth: 1.5, surroundings: 240, top: 300}
wind: {direction: 240, speed: 8, height: 40}
turbulence: des
unsteady: {time_step: 4, spin_up: 40, duration: 2400, snapshots: 8}
probes:
  - {name: top, x: 0, y: 0, height: 60}
  - {name: lee, x: 90, y: 30, height: 60}
output: {heights: [60]}
