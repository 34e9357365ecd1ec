"""Elevation, roughness and forest as functions of position.

Start with surface.py, which is all that the grid sees; shapes.py and dem.py are its two kinds of terrain. A map
goes this way: formats/ opens each file as a `Tile`, file_crs.py settles its CRS, and a `Mosaic` reads a window of the
tiles into a `Raster`. On the way a decoder (elevation.py, roughness.py, trees.py, land_cover.py) turns the stored
numbers into the quantity wanted. gaps.py then fills what has no data. layers.py tells what a file holds by its name,
and census.py by its numbers. remote/ makes a `Tile` of a world-wide map that is fetched.
"""
