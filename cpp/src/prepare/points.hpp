// From the caller's arrays to the points that are fitted.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "notes/words.hpp"
#include "prepare/curve_view.hpp"
#include "runtime/team.hpp"

namespace scaling_regions::detail {

/// A line through fewer leaves nothing to judge it by.
constexpr std::size_t fewest_points = 4;

struct Points {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> yerr;  // empty if none were given
    std::vector<double> xerr;  // likewise
    std::size_t dropped = 0;
    Notes notes;

    [[nodiscard]] std::array<std::vector<double>*, 4> columns() { return {&x, &y, &yerr, &xerr}; }

    /// Keeps the points at whose index `wanted` holds.
    template <class Test>
    void keep(Test wanted) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            if (!wanted(i)) continue;
            x[kept] = x[i];
            y[kept] = y[i];
            if (!yerr.empty()) yerr[kept] = yerr[i];
            if (!xerr.empty()) xerr[kept] = xerr[i];
            ++kept;
        }
        for (auto* values : columns()) values->resize(std::min(kept, values->size()));
    }
};

/// Drops, selects, sorts and cuts as the convention says.
Points select_points(Measured input, const Options& options, Team& team);

/// Stably.
void sort_by_x(Points& points, Team& team);

/// Puts the points at each x of a sorted curve in an order that looks random, and is the same
/// however they came. Replicates are often listed by size, which would pass for a trend in the
/// noise.
void mix_replicates(Points& points, Team& team);

/// From the 2% to the 98% quantile.
double spread_of(std::vector<double> values);

}  // namespace scaling_regions::detail
