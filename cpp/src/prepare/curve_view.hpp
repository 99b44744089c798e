// Points that someone else owns.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "runtime/sums.hpp"
#include "scaling_regions/scaling_regions.hpp"

namespace scaling_regions::detail {

/// Indices [begin, end).
struct Span {
    std::size_t begin, end;

    [[nodiscard]] std::size_t size() const { return end - begin; }
    bool operator==(Span other) const { return begin == other.begin && end == other.end; }
};

/// Where part number `part` begins, of `parts` equal ones.
inline std::size_t start_of_part(std::size_t size, std::size_t part, std::size_t parts) {
    const std::size_t product = size * part;
    // Dividing 64 bits takes three times as long on many processors.
    if (product > std::numeric_limits<std::uint32_t>::max()) return product / parts;
    return static_cast<std::uint32_t>(product) / static_cast<std::uint32_t>(parts);
}

/// As the caller gave them.
struct Measured {
    const double* x;
    const double* y;
    std::size_t size;
    const double* yerr = nullptr;
    const double* xerr = nullptr;
    bool of_replicates = false;  // y is their mean, and they give the intervals
};

/// Ready to be fitted.
struct CurveView {
    const double* x;
    const double* y;
    std::size_t size;
    const double* weight = nullptr;  // each at least 1; null if all are 1

    [[nodiscard]] double weight_at(std::size_t i) const {
        return weight == nullptr ? 1 : weight[i];
    }
    [[nodiscard]] CurveView slice(Span span) const {
        return {x + span.begin, y + span.begin, span.size(),
                weight == nullptr ? nullptr : weight + span.begin};
    }
};

/// Of a sorted curve, ends included.
inline Span points_within(CurveView curve, Range x) {
    const double* end = curve.x + curve.size;
    const double* first = std::lower_bound(curve.x, end, x.low);
    return {static_cast<std::size_t>(first - curve.x),
            static_cast<std::size_t>(std::upper_bound(first, end, x.high) - curve.x)};
}

inline Range range_of(const double* values, std::size_t size) {
    constexpr double endless = std::numeric_limits<double>::infinity();
    return reduce_over(
        size, Range{endless, -endless},
        [values](std::size_t i) { return Range{values[i], values[i]}; },
        [](Range a, Range b) { return Range{std::min(a.low, b.low), std::max(a.high, b.high)}; });
}

/// Its length. Equal values have no scale but their own size, and 0 has 1.
inline double unit_of(Range range) {
    if (range.low < range.high) return range.high - range.low;
    return range.low == 0 ? 1 : std::abs(range.low);
}

}  // namespace scaling_regions::detail
