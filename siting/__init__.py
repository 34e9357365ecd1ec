"""Site assessment: from masts and solved sectors to energy and suitability. Start at assessment.py.

These know the `Site`, which site.py prepares:

    solving/      solves the wind from each direction, and samples it at the points of places.py and map_grid.py
    findings.py   works out all that is reported, tables/ puts that in rows, and doubts.py warns
    stored.py     keeps what solved_site.py needs, to give any point's climate and any layout's energy later
    writers/      fills the result folder, with a file for each format

These take arrays, and know nothing of a site:

    masts/        reads what a mast measured, with a file for each format
    climate/      carries the masts' climates through the solved flow to any point
    long_term/    corrects a mast's climate by a reference series, or by season
    stability/    classes the records
    energy/       turns a climate and a power curve into gross and net energy, in a year and in time
    suitability/  finds the 50-year wind, turbulence and slope, and the IEC class
"""
