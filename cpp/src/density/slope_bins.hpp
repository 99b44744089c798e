// A histogram that keeps the weight and the centroid of each bin.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "scaling_regions/scaling_regions.hpp"

namespace scaling_regions::detail {

/// Equal bins where the weight is, and ever wider ones out to the extreme slopes on both sides.
/// The sums live elsewhere, two numbers to a bin: weight, and weight times distance from `origin`.
struct SlopeBins {
    double origin;
    double per_width;
    std::int64_t below, equal, above;  // counts of bins

    /// `core` gets bins of `width`; `all` holds every value.
    static SlopeBins cover(Range core, double width, Range all);

    [[nodiscard]] std::size_t sums_size() const {
        return static_cast<std::size_t>(2 * (below + equal + above));
    }

    void add(double* sums, double value, double weight) const {
        const double distance = value - origin;
        const double position = distance * per_width;
        const bool in_core = position >= 0 && position < static_cast<double>(equal);
        double* bin =
            sums + 2 * (in_core ? below + static_cast<std::int64_t>(position) : tail_bin(position));
        bin[0] += weight;
        bin[1] += weight * distance;
    }

    /// The occupied bins, with weights as shares of `total` and values held within `all`.
    [[nodiscard]] Sample sample(const double* sums, double total,
                                Range all = {-HUGE_VAL, HUGE_VAL}) const;

    /// 32 bins to each doubling of the distance, read from the bits of a double.
    static std::int64_t widening_bin(double distance) {
        const double octave = 1 + distance / 32;
        std::uint64_t bits = 0;
        std::memcpy(&bits, &octave, sizeof bits);
        return static_cast<std::int64_t>(bits >> 47U) - std::int64_t{1023} * 32;
    }

    [[nodiscard]] std::int64_t tail_bin(double position) const {
        // Pairs that are no interval, and so have no weight, may lie anywhere.
        const auto outward = [](double distance, std::int64_t count) {
            const std::int64_t bin = widening_bin(distance);
            return bin < count ? bin : count - 1;
        };
        if (position < 0) return below - 1 - outward(-position, below);
        return below + equal + outward(position - static_cast<double>(equal), above);
    }
};

/// Adds weight that is spread evenly over ranges of slopes, in constant time for each range.
class EvenSpreads {
public:
    EvenSpreads(const SlopeBins& bins, double* sums) : bins_(bins), sums_(sums) {}

    void add(Range range, double weight);
    /// The sums are complete only after this.
    void finish();

private:
    SlopeBins bins_;
    double* sums_;
    std::vector<double> steps_;  // how the weight a bin changes from one bin to the next
};

}  // namespace scaling_regions::detail
