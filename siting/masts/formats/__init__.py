"""The readers of masts' files. A new format is one new file here, which defines two names:

    recognises(file)    whether a `MastFile` is in this format
    read(file)          a `Recording` of all its channels or, if it holds only frequencies, an `ObservedClimate`

table.py reads any table whose headings say what they hold, so a format needs a reader only for what they do not say.
meteostat.py is a short example. The files that begin with an underscore are shared helpers.
"""

from dataclasses import replace

from ....errors import InputError
from ....files.input_file import choose_reader
from ...climate.observed import ObservedClimate
from ..recording import Recording
from ..statements import at_one_place, with_stated_units
from . import sector_table, table
from ._mast_file import MastFile


def read_file(file: MastFile) -> Recording | ObservedClimate:
    if file.opening_bytes.startswith(b"GRIB"):
        raise InputError(f"{file.source} is a GRIB file. Download it again, and choose NetCDF or CSV as the format.")
    content = choose_reader(__name__, file, sector_table, table).read(file)
    if not isinstance(content, Recording):
        return content
    return with_stated_units(at_one_place(replace(content, place=content.place or file.stated_place), file.place))
