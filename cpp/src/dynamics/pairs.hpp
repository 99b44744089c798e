// Counts of pairs of points within each of several radii, in the maximum norm.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "dynamics/cloud.hpp"
#include "runtime/team.hpp"

namespace scaling_regions::detail {

using Counts = std::vector<std::int64_t>;

struct PairQuery {
    Cloud cloud;
    Counts times;               // the points to use, ascending
    std::int64_t theiler;       // pairs whose times differ by no more are left out
    std::vector<double> radii;  // ascending and positive; at most 16,000
    Counts blocks{0};           // the times at which blocks start, ascending from 0; at most 256
};

// Counts are by block and then by radius. A pair counts once for the block of each of its points,
// so that the blocks can be resampled.

/// Visits every pair once. Returns the counts for the first `lowest` axes, and then for each
/// further axis.
Counts count_pairs(const PairQuery& query, std::size_t lowest, Team& team);

/// Visits close pairs only. For each (axes, radii) in `wanted`, the counts on that many of each.
std::vector<Counts> count_close_pairs(
    const PairQuery& query, const std::vector<std::pair<std::size_t, std::size_t>>& wanted,
    Team& team);

}  // namespace scaling_regions::detail
