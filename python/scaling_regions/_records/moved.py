"""A pickle names the module of each class in it, so a module that moves keeps its old name."""

import importlib
import sys

_MOVED = {
    "_convergence": "_records.checks",
    "_curve": "_records.curve",
    "_density": "_records.density",
    "_interval_fits": "_records.table",
    "_options": "_inputs.options",
    "_results": "_records.result",
    "_times": "_inputs.times",
    "_units": "_inputs.units",
    "dynamics._estimate": "_records.estimate",
    "models": "_records",
    "models._error_estimates": "_records.checks",
    "models._model_result": "_records.model",
    "models._persistence": "_records.checks",
    "models._power_law_result": "_records.power_law",
}

for _old, _new in _MOVED.items():
    sys.modules[f"scaling_regions.{_old}"] = importlib.import_module(f"scaling_regions.{_new}")
