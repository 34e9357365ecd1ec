"""Maps of the whole world, of which a case fetches just what it needs.

sources.py says what there is, and where. tile.py makes a source look like one file, and keeps its blocks in a cache.
download.py reads a block from the source's own files.
"""
