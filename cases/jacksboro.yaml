# Real terrain: the Cumberland Mountains near Jacksboro, Tennessee, from the 3-arc-second DEM that matplotlib ships.
# The wind, the roughness and the masts are made up for the example.
# Lengths are in metres. Paths are relative to this file. Only terrain and wind are needed.
title: Cumberland Mountains near Jacksboro (real terrain, example wind)

terrain:
  dem: builtin:jacksboro   # your own: a GeoTIFF, projected or geographic, or a list of tiles
  roughness: 0.3           # z0, or a raster of it

area:                      # where answers are wanted; the solver adds the surroundings
  centre: [-84.2308, 36.4850]   # in the DEM's coordinates; this one's are longitude and latitude
  size: [2400, 1500]

grid:
  spacing: 50              # in the area; cells grow outside it
  first_cell: 4            # the thickness of the cells on the ground
  surroundings: 4000       # these two keep the example quick; leave them out for real work

wind:
  direction: 270           # where it comes from, clockwise from true north
  speed: 8                 # m/s, undisturbed, at the height below
  height: 80

# atmosphere: stable       # or unstable; neutral if it is left out, and none for a plain log law

turbulence: lee            # or shih, standard

probes:                    # or a table with the columns name, x, y, height
  - {name: summit, x: -84.2308, y: 36.4850, height: 80}
  - {name: lee, x: -84.2200, y: 36.4850, height: 80}

output:
  heights: [10, 80]        # of the maps, above the ground
