"""From a time series or a set of points to a dimension or a Lyapunov exponent."""

from .._records.estimate import Estimate
from . import systems
from ._answers.boxes import box_dimension
from ._answers.dimension import correlation_dimension
from ._answers.lyapunov import lyapunov_exponent
from ._curves.boxes import box_count
from ._curves.correlation import correlation_sum
from ._curves.delay import choose_delay
from ._curves.stretching import stretching

__all__ = [
    "Estimate",
    "box_count",
    "box_dimension",
    "choose_delay",
    "correlation_dimension",
    "correlation_sum",
    "lyapunov_exponent",
    "stretching",
    "systems",
]
