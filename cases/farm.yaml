# A site assessment: oroshi site farm. The terrain is real: the Cumberland Mountains near Jacksboro, Tennessee.
# The climate and the power curve are SYNTHETIC, and the mast, the turbines and the roughness are made up.
# Lengths are in metres. Paths are relative to this file. Only terrain and site.masts are needed.
title: Example wind farm near Jacksboro (real terrain, synthetic climate)

terrain:
  dem: builtin:jacksboro   # your own: a GeoTIFF, projected or geographic, or a list of tiles
  roughness: 0.1           # z0, or a raster of it

area:                      # what is mapped; the solver adds the surroundings
  centre: [-84.2308, 36.4850]   # in the DEM's coordinates; this one's are longitude and latitude
  size: [2400, 1500]

grid:
  spacing: 50              # in the area; cells grow outside it
  first_cell: 4            # the thickness of the cells on the ground
  surroundings: 4000       # these two keep the example quick; leave them out for real work

site:
  sectors: 12
  masts:                   # climate: a WAsP .tab, or ten-minute records as CSV, TOA5 or Windographer text
    - {name: M1, x: -84.2308, y: 36.4850, height: 80, climate: builtin:synthetic}
  # long_term: era5.nc     # a reanalysis or a station, to correct the masts' series by
  # neighbours: others.csv   # other farms' turbines, which make wakes and no energy
  # curtailment: [{turbines: [T3], directions: [240, 280]}]   # also speeds, months, hours, mode
  # losses: {availability: 3, electrical: 2}   # per cent; those left out are assumed
  # suitability: {design_class: IIA}           # by default, the mildest class that serves is found

turbines:                  # or a table with these columns; curve: a .wtg, or a table of speed and power
  - {name: T1, x: -84.2378, y: 36.4844, hub_height: 80, diameter: 100, curve: builtin:generic}
  - {name: T2, x: -84.2306, y: 36.4890, hub_height: 80, diameter: 100, curve: builtin:generic}
  - {name: T3, x: -84.2292, y: 36.4817, hub_height: 80, diameter: 100, curve: builtin:generic}
  - {name: T4, x: -84.2243, y: 36.4857, hub_height: 80, diameter: 100, curve: builtin:generic}
  - {name: T5, x: -84.2348, y: 36.4882, hub_height: 80, diameter: 100, curve: builtin:generic}

output:
  heights: [80]            # of the maps, above the ground
