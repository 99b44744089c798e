// The vector code of the correlation sum. Plain data only: see runtime/simd.hpp for why.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/isa.hpp"

namespace scaling_regions::detail {

/// Finds the first radius that is at least a distance, from the distance's leading bits: its key.
struct RadiusIndex {
    const double* radii;  // ascending, then infinity
    // Twice the index of the first radius that a key can reach; -1 minus that if it holds a radius.
    const std::int16_t* first_candidate;
    double lowest, highest;  // distances are clamped to these
    std::int64_t first_key;
    unsigned shift;
};

/// Neighbouring pairs tend to fall in one bin; separate tallies keep their stores apart.
constexpr std::size_t tallies_per_radius = 4;

constexpr std::size_t largest_strip = 512;
constexpr std::size_t strip_step = 16;

/// One point against `count` others. Up to `strip_step` too many are read on each axis.
struct PairStrip {
    const double* centre;  // on the first axis
    const double* others;
    std::size_t axes, stride, count;
};

/// Raises each `distance` to the largest gap on the strip's axes, and tallies the results. With
/// `fresh`, it starts from 0. `distance` has room for the largest strip.
using Tally = void(const PairStrip& strip, bool fresh, double* distance, const RadiusIndex& index,
                   std::uint32_t* tallies);

SR_DECLARE_KERNEL(Tally tally)

}  // namespace scaling_regions::detail
