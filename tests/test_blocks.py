"""Files that hold several curves: TISEAN's, Grace's and gnuplot's."""

import numpy as np
import pytest
from pytest import approx
from tables import CLEAN, X, Y, codes, reader, rows

import scaling_regions as sr
from scaling_regions._io import source

RADII = np.geomspace(1, 0.01, 30)
FORTRAN = "#m= {m:5d}"


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path)


def blocks(header, line, count=2):
    return "".join(
        (header and header.format(m=m) + "\n")
        + "".join(line(m, i, r) + "\n" for i, r in enumerate(RADII))
        + "\n\n"
        for m in range(1, count + 1)
    )


def slopes(curves):
    return [np.polyfit(*curve, 1)[0] for curve in curves]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_tisean_output_is_known_by_its_content(read, line_end):
    def fitted(text, **options):
        curves = read(text.replace("\n", line_end), **options)
        return [curve.label for curve in curves], [result.slope for result in sr.fit_many(curves)]

    c2 = "#center= 99\n" + blocks("#dim= {m}", lambda m, i, r: f"{r:e} {r**m:e}")
    assert fitted(c2) == (["dim 1", "dim 2"], approx([1, 2]))
    cut_short = read(c2 + "\n#dim= 3\n1.0 1.0\n0.9 1.0\n")
    assert [len(curve.x) for curve in cut_short][2:] == [2]
    lyap = blocks("#epsilon= 1.000000e-02  dim= {m}", lambda m, i, r: f"{i} {0.1 * m * i - 5:e} 77")
    assert fitted(lyap, dt=0.5) == (
        ["dim 1, radius 0.01", "dim 2, radius 0.01"],
        approx([0.2, 0.4]),
    )
    box = blocks("#component = {m} embedding = 1", lambda m, i, r: f"{r:e} {-m * np.log(r):e} 0.0")
    assert fitted(box)[1] == approx([1, 2])


SUMS = {
    "c2naive": lambda m, i, r: f"  {r:.8E}  {r**m:.8E}",
    "c1": lambda m, i, r: f"  {RADII[-1 - i] ** (1 / m):.8E}  {RADII[-1 - i]:.8E}",
    "c2g": lambda m, i, r: f"  {0.01 / r:.8E}  {(0.01 / r) ** m:.16E}  {m:.16E}",
}


@pytest.mark.parametrize("program", SUMS)
def test_sums_from_the_fortran_programs(read, program):
    curves = read(blocks(FORTRAN, SUMS[program], 3))
    assert [curve.parameters["dimension"] for curve in curves] == [1, 2, 3]
    assert slopes(curves) == approx([1, 2, 3])


@pytest.mark.parametrize("header", ["#dim= {m}", FORTRAN])
@pytest.mark.parametrize("value", [lambda m, r: m * (1 - r), lambda m, r: -np.log(r) / m / 10])
def test_local_slopes_and_entropies_point_to_the_c2(read, header, value):
    text = blocks(header, lambda m, i, r: f"{r:e} {value(m, r):e}")
    with pytest.raises(ValueError, match=r"give the \.c2 file"):
        read(text)
    curves = read(text, x=1, y=2)
    assert [curve.y[-1] for curve in curves] == approx([value(1, 0.01), value(2, 0.01)])
    assert curves[0].y_name == "column 2"


def test_av_d2(read):
    sums = read(blocks("", lambda m, i, r: f"{r:e} {r**m:e}", 3))
    assert slopes(sums) == approx([1, 2, 3])
    local_slopes = read(blocks("", lambda m, i, r: f"{r:e} {m * (1 - r):e}", 3))
    assert [codes(curve) for curve in local_slopes] == [["blocks", "av_d2"]] * 3


def test_lyap_r(read):
    text = "".join(f"{i} {0.25 * i - 7:e}\n" for i in range(20))
    (curve,) = read(text, dt=0.5)
    assert (slopes([curve]), curve.y_name) == ([approx(0.5)], "stretching")
    assert codes(read(text)[0]) == ["lyap_r"]
    assert codes(read(text, x=1, y=2)[0]) == []
    assert codes(read("".join(f"{i} {0.25 * i:e}\n" for i in range(20)))[0]) == []
    with pytest.raises(ValueError, match="leave out dt"):
        read(CLEAN, dt=0.5)


def test_only_counts_of_boxes_are_called_so(read):
    header = "#component = 1 embedding = {m}"
    counts = read(blocks(header, lambda m, i, r: f"{r:e} {np.log(np.ceil(r**-m)):e} 0.0"))
    assert (counts[0].y_name, codes(counts[0])) == ("ln N", [])
    entropies = read(blocks(header, lambda m, i, r: f"{r:e} {-0.9 * m * np.log(r):e} 0.0"))
    assert (entropies[0].y_name, codes(entropies[0])) == ("Rényi entropy", ["renyi_entropy"])


def test_blocks_where_x_starts_over_are_curves(read):
    first, second = read(CLEAN + "\n\n" + rows("{x},{i}\n"))
    assert (first.y.tolist(), second.y.tolist()) == (Y.tolist(), list(range(40)))
    assert (second.label, codes(second)) == ("block 2", ["blocks"])
    masses = read(f"# m=1\n{CLEAN}# m=2\n{CLEAN}")
    assert [(curve.label, curve.y[0]) for curve in masses] == [("m=1", Y[0]), ("m=2", Y[0])]


def test_other_blank_lines_part_nothing(read):
    lines = CLEAN.splitlines(keepends=True)
    assert len(read("".join([*lines[20:], "\n", *lines[:20]]))) == 1
    shuffled = np.random.default_rng(0).permutation(lines)
    assert len(read("\n".join(shuffled))) == 1
    assert len(read("".join([*shuffled[:20], "\n", *shuffled[20:]]))) == 1
    (stacked,) = read(CLEAN + CLEAN)
    assert codes(stacked) == ["stacked_curves"]


XVG = r"""# made by
@    title "Spread"
@    xaxis  label "\xt\f{} (ps)"
@    yaxis  label "MSD (nm\S2\N)"
@TYPE xy
"""
LEGENDS = '@ legend on\n@ s0 legend "Lipid"\n@ s1 legend "Salt water"\n'


def test_xvg_names(read):
    (curve,) = read(XVG + '@ s0 legend "Lipid"\n' + rows("{x} {y}\n") + "&\n", y="Lipid")
    assert (curve.x_name, curve.y_name, curve.y.tolist()) == ("τ (ps)", "MSD (nm^2)", Y.tolist())
    two = read(XVG + LEGENDS + rows("{x} {y} {i}\n"), y="*")
    assert [curve.label for curve in two] == ["Lipid", "Salt water"]
    assert read("@TYPE xy\n" + rows("{x} {y}\n"))[0].x_name == "column 1"


def test_xvg_sets(read):
    second = "".join(f"{10 + i} {i}\n" for i in range(5))
    curves = read(XVG + LEGENDS + rows("{x} {y}\n") + "&\n@type xy\n" + second + "&\n")
    assert [(curve.label, len(curve.x)) for curve in curves] == [("Lipid", 40), ("Salt water", 5)]


def test_xvg_errors_are_no_curve(read):
    text = XVG.replace("TYPE xy", "TYPE xydy") + rows("{x} {y} {x}\n")
    assert [curve.y_name for curve in read(text, y="*")] == ["MSD (nm^2)"]
    assert read(text, yerr="dy")[0].yerr.tolist() == X.tolist()


def test_each_set_has_the_legend_and_the_axes_of_its_target(read):
    head = '@with g0\n@ s0 legend "gone"\n@ s2 legend "A"\n@ xaxis label "t"\n'
    head += '@with g1\n@ s0 legend "B"\n@ s1 legend "C"\n@ yaxis label "u"\n'
    body = rows("{x} {y}\n")
    curves = read(f"{head}@target G0.S2\n{body}&\n@target G1.S0\n{body}&\n{body}")
    assert [(curve.label, curve.x_name, curve.y_name) for curve in curves] == [
        ("A", "t", "A"),
        ("B", "column 1", "u"),
        ("C", "column 1", "u"),
    ]


@pytest.mark.parametrize("block_bytes", [2**18, 50])
def test_each_set_has_the_columns_of_its_type(read, block_bytes, monkeypatch):
    monkeypatch.setattr(source, "_BLOCK_BYTES", block_bytes)
    types = {"xy": "", "xydxdy": " 9 0.5", "xydy": " 0.25", "xydx": " 9"}
    text = LEGENDS + "".join(
        f"@type {name}\n" + rows("{x} {y}" + rest + "\n") + "&\n" for name, rest in types.items()
    )
    curves = read(text, yerr="dy")
    assert [curve.label for curve in curves] == ["Lipid", "Salt water", "set 3", "set 4"]
    assert [curve.y.tolist() for curve in curves] == [Y.tolist()] * 4
    assert [c.yerr if c.yerr is None else c.yerr[0] for c in curves] == [None, 0.5, 0.25, None]
    with pytest.raises(ValueError, match="line 172: 'x'"):
        read(text + "1 x 3\n")
    with pytest.raises(ValueError, match="none of its sets has a column 'dy'"):
        read(XVG + rows("{x} {y}\n"), yerr="dy")
