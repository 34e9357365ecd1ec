# One turbine with blades, in the lee of a hill. The blade is SYNTHETIC: a formula designs it.
# Lengths are in metres. Paths are relative to this file.
title: A rotor behind a hill (synthetic blade)

terrain:
  shape: {kind: cosine_hill, height: 60, radius: 150}
  roughness: 0.03

area:                      # where answers are wanted; the solver adds the surroundings
  centre: [300, 0]
  size: [1100, 360]

grid:
  spacing: 15
  rotor_cells: 12          # across each rotor
  vertical_growth: 1.2

wind:
  direction: 270
  speed: 8                 # m/s, undisturbed, at the height below
  height: 70

turbulence: lee            # with des and the model lines, turbine_series.csv has each blade's root moment in time

turbines:
  - name: T1
    x: 400
    y: 0
    hub_height: 70
    diameter: 80
    model: rotating_disk   # or lines
    blade: builtin:generic # or a windIO turbine; or an AeroDyn blade or a table, with its polars
    rated_power: 2000      # kW. The generator's torque sets the speed, unless a rotor_speed (rpm) is given

output:
  heights: [70]            # of the maps, above the ground
