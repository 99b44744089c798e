// The rules for a Gaussian kernel's width.
#pragma once

#include <algorithm>
#include <cmath>

#include "runtime/sums.hpp"
#include "scaling_regions/scaling_regions.hpp"

namespace scaling_regions::detail {

/// `variance` is the plain weighted one. Next to 0 if a single value holds all the weight.
inline double rule_bandwidth(BandwidthRule rule, double variance, double effective_count) {
    // The fits of the paper's 100-point example. Denser sampling adds fits but no evidence.
    constexpr double most_independent = 4005;
    const double unshared = 1 - 1 / effective_count;
    if (unshared < 1e-6) return std::sqrt(variance);
    double count = std::min(effective_count, most_independent);
    if (rule == BandwidthRule::scott) count = effective_count;
    if (rule == BandwidthRule::silverman) count = 0.75 * effective_count;
    return std::sqrt(variance / unshared) * std::pow(count, -0.2);
}

struct Spread {
    double weight, mean, variance;
};

inline Spread spread_of(const double* values, const double* weights, std::size_t size) {
    const double weight = sum_of(weights, size);
    const double moment =
        sum_over(size, [=](std::size_t i) { return weights[i] * (values[i] - values[0]); });
    const double mean = values[0] + moment / weight;
    const double scatter = sum_over(
        size, [=](std::size_t i) { return weights[i] * (values[i] - mean) * (values[i] - mean); });
    return {weight, mean, scatter / weight};
}

}  // namespace scaling_regions::detail
