"""The flags of the commands that start from raw data."""

import argparse

from . import _series
from ._curve_flags import add_confidence_flag, add_run_flags
from ._output import AddCommand


def add_series_commands(command: AddCommand) -> None:
    dimension = command(
        "dimension", _series.dimension, 1, "correlation dimension of a series or of points"
    )
    boxcount = command(
        "boxcount",
        _series.boxcount,
        1,
        "box-counting dimension of points, or of a PNG or TIFF image",
    )
    lyapunov = command("lyapunov", _series.lyapunov, 1, "largest Lyapunov exponent of a series")
    for each in (dimension, boxcount, lyapunov):
        each.add_argument(
            "--columns",
            "--column",
            nargs="+",
            metavar="COLUMN",
            help="names, or numbers from 1; time is then sought to their left, in the first two "
            "columns. One is a series and several are coordinates (default: all but any that rises "
            "evenly like time)",
        )
        add_confidence_flag(each)
        add_run_flags(each)
        each.add_argument("--seed", type=int, help="of any sampling (default 0)")
    for each in (dimension, boxcount):
        each.add_argument("--rescale", action="store_true", help="scale each axis to [0, 1]")
    for each in (dimension, lyapunov):
        each.add_argument("--delay", type=int, help="in samples (default: chosen from the data)")
        each.add_argument(
            "--theiler",
            type=int,
            help="ignore pairs up to this many samples apart (default: chosen)",
        )
        each.add_argument(
            "--radii",
            type=float,
            nargs="+",
            metavar="R",
            help="in the data's units (default: chosen)",
        )
        each.add_argument(
            "--surrogates",
            action=argparse.BooleanOptionalAction,
            help="test a series against linear noise (default: yes)",
        )
    dimension.add_argument(
        "--max-dimension", type=int, help="largest embedding of a series (default 10)"
    )
    dimension.add_argument(
        "--dimension", type=int, help="use this embedding instead of testing convergence"
    )
    dimension.add_argument(
        "--threshold",
        type=float,
        help="embeddings closer than this Wasserstein distance agree (default 0.1)",
    )
    boxcount.add_argument(
        "--sizes", type=float, nargs="+", metavar="S", help="of the boxes (default: chosen)"
    )
    boxcount.add_argument(
        "--foreground",
        choices=["dark", "light"],
        help="the set in an image (default: the shade without the largest blank square)",
    )
    lyapunov.add_argument(
        "--dt", type=float, help="time between samples (default: from a time column, or else 1)"
    )
    lyapunov.add_argument(
        "--dimensions", type=int, nargs="+", metavar="M", help="of the embedding (default: chosen)"
    )
    lyapunov.add_argument(
        "--steps", type=int, help="samples for which each pair is followed (default: chosen)"
    )
