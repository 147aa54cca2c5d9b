from .annealer import Annealer as Annealer
from .annealer import is_built_for as is_built_for
