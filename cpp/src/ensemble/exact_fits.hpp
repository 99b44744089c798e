// The fits of a tile that has no frame, by merging segments in double precision.
#pragma once

#include "ensemble/kernel.hpp"

namespace scaling_regions::detail::SR_ISA {

static inline void fit_exactly(const Panel& panel, double* exact) {
    const Weighting weighting = *panel.weighting;
    const auto middle =
        map_fields<Doubles>(panel.middle, [](double f) { return splat<Doubles>(f); });
    double* weights = exact + panel.rows * panel.columns;
    for (std::size_t row = 0; row < panel.rows; row += double_lanes) {
        auto head = map_fields<Doubles>(panel.heads,
                                        [row](const double* f) { return load<Doubles>(f + row); });
        if (panel.middle.count > 0) head = merge(head, middle);
        const auto row_x = load<Doubles>(panel.row_x + row);
        const Doubles first = __builtin_convertvector(
            load<HalfInts>(panel.first_right + row) - panel.column_origin, Doubles);
        for (std::size_t column = 0; column < panel.columns; ++column) {
            const auto position = static_cast<double>(static_cast<int>(column));
            Doubles slope{};
            Doubles weight{};
            if (position >= first[0]) {
                const auto fit =
                    merge(head, map_fields<Doubles>(panel.tails, [column](const double* f) {
                              return splat<Doubles>(f[column]);
                          }));
                slope = fit.slope;
                weight =
                    first <= position ? weigh(weighting, fit, panel.column_x[column] - row_x) : 0;
            }
            store(exact + column * panel.rows + row, slope);
            store(weights + column * panel.rows + row, weight);
        }
    }
}

// Deltas count from the heaviest fit, so that a narrow peak keeps its digits.
static inline void narrow_fits(const double* exact, TileFits& fits) {
    constexpr double lightest = 1e-30;  // and still an interval
    const std::size_t count = fits.rows * fits.columns;
    const double* weights = exact + count;
    Doubles heaviest{};
    Doubles its_slope{};
    Doubles steepest{};
    for (std::size_t i = 0; i < count; i += double_lanes) {
        const auto slope = load<Doubles>(exact + i);
        const auto weight = load<Doubles>(weights + i);
        its_slope = weight > heaviest ? slope : its_slope;
        heaviest = greater(weight, heaviest);
        steepest = greater(steepest, weight > 0 ? greater(slope, -slope) : 0);
    }
    const double weight_unit = lane_max(heaviest);
    const double centre = its_slope[__builtin_ctzll(lanes_at_most(-heaviest, -weight_unit))];
    // Heavy slopes may differ in their last bits only, and the squares of those deltas must count.
    const double slope_unit = greater(1e-4 * lane_max(steepest), 1e-290);
    fits.units = {centre, slope_unit, weight_unit};
    const double per_slope = 1 / slope_unit;
    const double per_weight = 1 / weight_unit;
    for (std::size_t i = 0; i < count; i += double_lanes) {
        const auto weight = load<Doubles>(weights + i);
        const Doubles delta = weight > 0 ? (load<Doubles>(exact + i) - centre) * per_slope : 0;
        const Doubles share = greater(weight * per_weight, splat<Doubles>(lightest));
        const HalfFloats rounded = narrow(delta);
        store(fits.delta + i, rounded);
        store(fits.rest + i, narrow(delta - __builtin_convertvector(rounded, Doubles)));
        store(fits.weight + i, narrow(weight > 0 ? share : 0));
    }
}

}  // namespace scaling_regions::detail::SR_ISA
