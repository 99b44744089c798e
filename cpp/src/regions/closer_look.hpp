// The ensemble on part of a curve, run on the calling thread.
#pragma once

#include <optional>
#include <vector>

#include "judge/judge.hpp"
#include "prepare/prepared.hpp"

namespace scaling_regions::detail {

/// None if the points allow no interval.
std::vector<Region> peaks_of(CurveView points, Plan plan, Team& team);

/// The peak of a straight stretch's own ensemble.
std::optional<Region> look_closer(const Prepared& curve, const Options& options,
                                  const Judgement& stretch, Team& team);

}  // namespace scaling_regions::detail
