# Two turbines on level ground, the second partly in the first one's wake. The power curve is SYNTHETIC.
# Lengths are in metres. Paths are relative to this file.
title: Two turbines on level ground (synthetic power curve)

terrain:
  shape: flat

area:                      # where answers are wanted; the solver adds the surroundings
  centre: [500, 0]
  size: [1600, 480]

grid:
  spacing: 40
  rotor_cells: 8           # across each rotor; the grid refines to this about the turbines
  vertical_growth: 1.2

wind:
  direction: 270
  speed: 8                 # m/s, undisturbed, at the height below
  height: 70
  turbulence_intensity: 0.08   # there; it also sets the roughness, unless that is given

turbines:                  # or a table with these columns. In place of a curve, give a thrust_coefficient
  - name: T1
    x: 0
    y: 0
    hub_height: 70
    diameter: 80
    curve: builtin:generic # or a .wtg, or a table of speed, power and thrust_coefficient
    yaw: 0                 # degrees, anticlockwise from above
    yaw_amplitude: 0       # try 20: the run is then unsteady, and `oroshi modes` analyses it
    yaw_frequency: 0.35    # f D / U
  - {name: T2, x: 400, y: 30, hub_height: 70, diameter: 80, curve: builtin:generic}

output:
  heights: [70]            # of the maps, above the ground
