// Puts a panel of intervals into coordinates in which single precision is enough to fit them.
//
// Every interval of the panel is head + middle + tail, with the same middle. That has a centroid
// (x0, y0), a slope m and a standard deviation d of x. With s² its mean squared residual plus the
// squared error floor,
//
//     u = (x - x0) / d        v = (y - y0 - m (x - x0)) / s.
//
// The sums of 1, u, v, u², uv and v² are kept as shares of the middle's count, so the middle's own
// are about (1, 0, 0, 1, 0, 1), and those of parts just add. A fit's slope is m + (s / d) delta:
//
//     delta = (n Σuv - Σu Σv) / (n Σu² - (Σu)²).
//
// Plain sums lose their digits because the line itself is in them, and cancels. Here it is gone
// beforehand: Σv² is at most n + Σu² times the fit's sum of squared residuals. While those two are
// small, little cancels, and a float keeps six digits of each weight and each delta.
#pragma once

#include "ensemble/kernel.hpp"

namespace scaling_regions::detail::SR_ISA {

template <class Visit, class... Each>
[[gnu::always_inline]] static inline void for_each_moment(Visit visit, Each&... each) {
    visit(each.n...);
    visit(each.u...);
    visit(each.v...);
    visit(each.uu...);
    visit(each.uv...);
    visit(each.vv...);
}

/// The middle, and the factors that turn sums in x and y into sums in u and v.
struct FrameAxes {
    Segment middle;
    double per_point, per_x, per_y;
    double floor;  // the squared error floor, in units of v
    double per_xx, per_yy, per_slope, per_width;
};

/// The six sums of a vector of segments. Each is that of a point at its centroid, times its count,
/// plus what its own line and residuals add about that centroid.
[[gnu::always_inline]] static inline Moments<Doubles> moments_of(
    const FrameAxes& axes, const SegmentOf<const double*>& parts, std::size_t at) {
    const Segment& middle = axes.middle;
    const auto part =
        map_fields<Doubles>(parts, [at](const double* f) { return load<Doubles>(f + at); });
    const Doubles dx = (part.anchor_x - middle.anchor_x) + (part.mean_x - middle.mean_x);
    const Doubles dy = (part.anchor_y - middle.anchor_y) + (part.mean_y - middle.mean_y);
    const Doubles n = part.count * axes.per_point;
    const Doubles u = dx * axes.per_x;
    const Doubles v = mul_add(splat<Doubles>(-middle.slope), dx, dy) * axes.per_y;
    const Doubles uu = part.sxx * axes.per_xx;
    const Doubles delta = (part.slope - middle.slope) * axes.per_slope;
    const Doubles vv = mul_add(n, splat<Doubles>(axes.floor), part.sse * axes.per_yy);
    return {n,
            n * u,
            n * v,
            mul_add(n * u, u, uu),
            mul_add(n * u, v, uu * delta),
            mul_add(n * v, v, mul_add(uu * delta, delta, vv))};
}

/// Stores the sums of `parts` from `begin` to `end`, each plus those of `between`, in both
/// precisions. `x` has their endpoints.
static inline void to_frame(const FrameAxes& axes, const SegmentOf<const double*>& parts,
                            const double* x, std::size_t begin, std::size_t end,
                            const Moments<double>& between, FrameSide& side) {
    for (std::size_t i = begin; i < end; i += double_lanes) {
        const Moments<Doubles> own = moments_of(axes, parts, i);
        for_each_moment(
            [i](Doubles part, double more, double* exact, float* rounded) {
                store(exact + i, part + more);
                store(rounded + i, narrow(part + more));
            },
            own, between, side.double_sums, side.sums);
        const Doubles distance = load<Doubles>(x + i) - axes.middle.anchor_x - axes.middle.mean_x;
        store(side.end + i, narrow(distance * axes.per_width));
    }
}

/// Makes each fit one addition, heads[row] + tails[column]. So a head gets all the points from its
/// endpoint to the end of the middle, and a tail all those from there to its own endpoint.
static inline void fill_sides(const Panel& panel, const FrameAxes& axes, Frame& frame) {
    const std::size_t side = panel.side;
    Moments<double[largest_side / smallest_side]> blocks;
    for (std::size_t i = 0; side < panel.rows && i * side < panel.rows; i += double_lanes) {
        const Moments<Doubles> whole = moments_of(axes, panel.blocks, i);
        for_each_moment([i](Doubles sums, double* kept) { store(kept + i, sums); }, whole, blocks);
    }
    const double own_vv =
        panel.middle.sse * axes.per_yy + (panel.middle.count - 1) * axes.floor * axes.per_point;
    Moments<double> between{1, 0, 0, 1, 0, own_vv};
    // Outward from the middle, so that `between` gathers the blocks that have been passed.
    std::size_t block = 0;
    while ((block + 1) * side < panel.rows) ++block;  // the last, without a slow division
    for (;; --block) {
        to_frame(axes, panel.heads, panel.row_x, block * side, (block + 1) * side, between,
                 frame.heads);
        if (block == 0) break;
        for_each_moment([block](double& sum, const double* whole) { sum += whole[block]; }, between,
                        blocks);
    }
    between = {};
    for (std::size_t begin = 0; begin < panel.columns; begin += side) {
        to_frame(axes, panel.tails, panel.column_x, begin, begin + side, between, frame.tails);
        for_each_moment([&](double& sum, const double* sums) { sum = sums[begin + side - 1]; },
                        between, frame.tails.double_sums);
    }
}

/// An estimate of the largest delta, from the fits between the first and last rows and columns.
static inline double corner_delta(const Panel& panel, const Frame& frame) {
    const auto& heads = frame.heads.double_sums;
    const auto& tails = frame.tails.double_sums;
    double largest = 0;
    // Corner 0 is the shortest fit, whose delta is near 0.
    for (std::size_t corner = 1; corner < 4; ++corner) {
        const std::size_t i = corner % 2 == 1 ? 0 : panel.rows - 1;
        const std::size_t j = corner > 1 ? panel.columns - 1 : 0;
        const double n = heads.n[i] + tails.n[j];
        const double u = heads.u[i] + tails.u[j];
        const double uv = n * (heads.uv[i] + tails.uv[j]) - u * (heads.v[i] + tails.v[j]);
        largest = greater(largest, __builtin_fabs(uv) / (n * (heads.uu[i] + tails.uu[j]) - u * u));
    }
    return largest;
}

/// Single precision if n and Σu² are small, and otherwise mixed. There is no frame if a float could
/// overflow, or a slope strays far from the middle's. The longest fit's sums bound all the others.
static inline Precision precision_for(const Panel& panel, const Frame& frame) {
    constexpr double most_for_single = 4;
    // These keep the weights and their squares within the range of single precision.
    constexpr double most_uu = 1e4;
    constexpr double most_points = 64;
    const bool general = panel.weighting->form == Weighting::Form::general;
    const double most_residual = general ? 1e4 : 1e8;
    const double most_width = general ? 1e2 : 1e6;

    const std::size_t last = panel.columns - 1;
    const auto& heads = frame.heads.double_sums;
    const auto& tails = frame.tails.double_sums;
    // NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): no panel is empty.
    const double points = heads.n[0] + tails.n[last];
    const double uu = heads.uu[0] + tails.uu[last];
    const bool in_range = uu <= most_uu && points <= most_points &&
                          heads.vv[0] + tails.vv[last] <= most_residual &&
                          frame.tails.end[last] - frame.heads.end[0] <= most_width;
    // NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult)
    // A float delta errs by 2e-7 of itself, so it may change the scaled slope by 1 at most.
    if (!in_range || frame.units.slope_unit * corner_delta(panel, frame) > 1)
        return Precision::unframed;
    return greater(uu, points) <= most_for_single ? Precision::single : Precision::mixed;
}

/// A weight is length^p / error^q, with length = hypot(run, rise * slope) * width. A typical
/// weight is factored out as `weight_unit`, so that floats stay in range.
static inline void make_frame(const Panel& panel, Frame& frame) {
    constexpr double most_length_power = 4;  // bounds the range of the weights
    const Weighting& weighting = *panel.weighting;
    const Segment& middle = panel.middle;
    frame.precision = Precision::unframed;
    if (!weighting.in_order || weighting.length_power > most_length_power) return;
    if (middle.count < 2 || middle.sxx < 1e-100) return;

    // The published floor is added to the error later. A trace of it here keeps exact data finite.
    const double floor =
        weighting.error_floor * weighting.error_floor * (weighting.published ? 1e-12 : 1);
    const double per_point = 1 / middle.count;
    const double x_unit = root(middle.sxx * per_point);
    const double y_unit = root(middle.sse * per_point + floor);
    const double per_x = 1 / x_unit;
    const double per_y = 1 / y_unit;
    const double added = weighting.published ? weighting.error_floor * per_y : 0;
    if (weighting.form == Weighting::Form::general && added >= 1e2) return;

    const double slope_unit = y_unit * per_x;
    const double rise = weighting.rise * middle.slope;
    const double rise_per_delta = weighting.rise * slope_unit;
    const double length =
        root(weighting.run * weighting.run + rise * rise + rise_per_delta * rise_per_delta);
    const double per_length = 1 / length;
    const double run = weighting.run * per_length;
    double weight_unit = length * x_unit * per_y;
    if (weighting.form == Weighting::Form::inverse_square) weight_unit *= per_y;
    if (weighting.form == Weighting::Form::general)
        weight_unit = powers(length * x_unit, weighting.length_power, per_y, weighting.error_power);

    fill_sides(panel,
               {middle, per_point, per_x, per_y, floor * per_y * per_y, per_point * per_x * per_x,
                per_point * per_y * per_y, x_unit * per_y,
                panel.column_x[0] < panel.row_x[0] ? -per_x : per_x},
               frame);
    frame.units = {middle.slope, slope_unit, weight_unit};
    frame.precision = precision_for(panel, frame);
    frame.one_point = static_cast<float>(per_point);
    frame.added_error = static_cast<float>(added > 1e-7 ? added : 0);
    frame.run_squared = static_cast<float>(greater(run * run, 1e-30));
    frame.rise = static_cast<float>(rise * per_length);
    frame.rise_per_delta = static_cast<float>(rise_per_delta * per_length);
    frame.first_right = panel.first_right;
    frame.column_origin = panel.column_origin;
    frame.weighting = panel.weighting;
}

}  // namespace scaling_regions::detail::SR_ISA
