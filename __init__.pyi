from .api.check import check as check
from .api.export import export as export
from .api.record import analyse_record as analyse_record
from .api.run import Result as Result
from .api.run import open_result as open_result
from .api.run import run as run
from .api.site import assess_site as assess_site
from .api.site import open_site as open_site
from .api.study import study as study
from .cases.load import load_case as load_case
from .cases.schema import Case as Case
from .errors import InputError as InputError
from .errors import OroshiError as OroshiError
from .turbulence.generator.synthetic_wind import generate_turbulence as generate_turbulence
from .turbulence.lidar.virtual import Lidar as Lidar
from .turbulence.modes.decomposition import Snapshots as Snapshots

__version__: str
