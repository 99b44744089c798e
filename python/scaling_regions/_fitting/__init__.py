"""`fit`, `fit_many` and `interval_fits`."""
