// The interface to the vector code. Plain data only: see runtime/simd.hpp for why.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/isa.hpp"

namespace scaling_regions::detail {

constexpr std::size_t largest_leaf = 32;

/// A few points, axis by axis, with a whole leaf's worth of readable memory after the last axis.
struct Leaf {
    const double* coordinates;
    std::size_t size;
    const double* box;  // lows, then highs
};

struct ClosePair {
    std::uint32_t first, second;
    double distance;
};

constexpr std::size_t scan_block = 32;

/// Points whose axes start at `offsets` in `coordinates`, and one to measure them from.
struct Scan {
    const float* coordinates;
    const std::size_t* offsets;
    const float* centre;
    std::size_t dimension;
    const float* barred;  // 0 for each point, or infinity to rule it out
    std::size_t count;    // a multiple of `scan_block`
};

/// The sums over time work on whole blocks of this many steps.
constexpr std::size_t time_block = 24;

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

struct DynamicsKernel {
    /// Raises each `distance` to the largest gap on the strip's axes, and tallies the results. With
    /// `fresh`, it starts from 0. `distance` has room for the largest strip.
    void (*tally)(const PairStrip& strip, bool fresh, double* distance, const RadiusIndex& index,
                  std::uint32_t* tallies);
    /// Lists the pairs within `radius` and returns how many. Within one leaf, each comes once.
    std::size_t (*close_pairs)(const Leaf& a, const Leaf& b, std::size_t dimension, double radius,
                               ClosePair* pairs);
    /// sum[i] += (own[i] - series[other + i])² for each of the `others`.
    void (*add_squares)(double* sum, std::size_t count, const double* own, const double* series,
                        const std::int64_t* others, std::size_t other_count);
    /// sum[i] += terms[i + axis * delay] for each axis.
    void (*add_delayed)(double* sum, std::size_t count, const double* terms, std::size_t axes,
                        std::size_t delay);
    /// For each values[i] * factor above `floor`: multiplies it into the product, which is kept as
    /// a mantissa and an exponent so that no logarithm is taken, and adds 1 to the count.
    void (*multiply)(const double* values, double factor, double floor, double* mantissa,
                     double* exponent, double* used, std::size_t count);
    /// The squared Euclidean distance of each point, and the least in each block of them.
    void (*scan)(const Scan& points, float* squares, float* least);
};

SR_DECLARE_KERNEL(DynamicsKernel dynamics_kernel())

}  // namespace scaling_regions::detail
