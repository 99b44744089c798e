// Arithmetic on the moments of weighted slopes.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ensemble/kernel.hpp"

namespace scaling_regions::detail {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Summary no_fits{0, 0, 0, 0, infinity, -infinity};

inline Summary combine(const Summary& a, const Summary& b) {
    if (b.weight <= 0) return a;
    if (a.weight <= 0) return b;
    const double weight = a.weight + b.weight;
    const double share = b.weight / weight;
    const double gap = b.mean - a.mean;
    // Moving from the heavier mean keeps its digits when the other is far away.
    const double mean = share < 0.5 ? a.mean + share * gap : b.mean - a.weight / weight * gap;
    return {weight,
            a.weight_squared + b.weight_squared,
            mean,
            a.scatter + b.scatter + a.weight * share * gap * gap,
            std::min(a.low, b.low),
            std::max(a.high, b.high)};
}

/// Adds to a summary that lies in a task's flat sums.
inline void combine_into(double* sums, const Summary& more) {
    store(sums, combine(load<Summary>(sums), more));
}

inline double deviation_of(const Summary& summary) {
    return std::sqrt(summary.scatter / summary.weight);
}

/// 1 / (sum of squared weights), for weights that sum to 1.
inline double effective_count(double weight, double weight_squared) {
    return weight_squared > 0 ? weight / weight_squared * weight : 1;
}

}  // namespace scaling_regions::detail
