// A line and its peak as a region, in the caller's units, and the notes on it.
#pragma once

#include "prepare/prepared.hpp"
#include "regions/estimate.hpp"

namespace scaling_regions::detail {

/// A region on its way into the result.
struct Candidate {
    Estimate line;
    Region peak;
    Reason reason;
    bool is_a_line = false;  // of the calibrated weights, rather than a peak

    [[nodiscard]] bool credible() const { return reason == nullptr; }
    [[nodiscard]] bool sloped() const { return credible() && !line.plateau; }
};

Region region_of(const Candidate& candidate, const Prepared& curve, double confidence);

void note_leading(const Region& leading, const Estimate& line, const FineBins& fine,
                  double confidence, Notes& notes);

}  // namespace scaling_regions::detail
