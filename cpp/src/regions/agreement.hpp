// Whether a peak of the ensemble and a straight stretch say the same.
#pragma once

#include "judge/judge.hpp"
#include "judge/tuning.hpp"
#include "regions/tuning.hpp"

namespace scaling_regions::detail {

inline std::size_t overlap(Span a, Span b) {
    const std::size_t begin = std::max(a.begin, b.begin);
    return std::max(std::min(a.end, b.end), begin) - begin;
}

/// Whether the line holds over more than half of `bins`.
inline bool reaches_over(const Judgement& stretch, Span bins) {
    return 2 * overlap(stretch.reach, bins) > bins.size();
}

/// How far a peak is from a stretch's interval, in half-widths from its middle.
inline double distance(const Sketch& sketch, const Region& peak, const Judgement& stretch) {
    const double slope = peak.slope / sketch.slope_unit();
    const double centre = stretch.line.slope;
    const double side = slope > centre ? stretch.interval.high : stretch.interval.low;
    return std::max(std::abs(slope - centre) - 1e-9 * (1 + std::abs(centre)), 0.0) /
           std::max(std::abs(side - centre), 1e-300);
}

/// A computed curve has no noise to tell slopes apart by, only the tolerance.
inline bool is_within_tolerance(const Sketch& sketch, const Region& peak,
                                const Judgement& stretch) {
    return !sketch.rough && !stretch.line.is_within_noise() &&
           std::abs(peak.slope / sketch.slope_unit() / stretch.line.slope - 1) <
               tuning::slope_tolerance;
}

/// Whether the peak may be the stretch's. Its own width excuses a miss only up to the tolerance, of
/// the slope or of the curve's rise over its run, since a very wide peak covers every slope.
inline bool fits(const Sketch& sketch, const Region& peak, const Judgement& stretch) {
    const double excused =
        std::min(peak.fwhm / sketch.slope_unit() / 2,
                 tuning::distinct_tolerance * std::max(std::abs(stretch.line.slope), 1.0));
    return distance(sketch, peak, stretch) <= 1 || is_within_tolerance(sketch, peak, stretch) ||
           std::abs(peak.slope / sketch.slope_unit() - stretch.line.slope) <= excused;
}

/// Whether it is near enough to give the stretch its slope.
inline bool agrees(const Sketch& sketch, const Region& peak, const Judgement& stretch) {
    const bool immaterial =
        std::abs(peak.slope / sketch.slope_unit() / stretch.line.slope - 1) < tuning::same_slope;
    return distance(sketch, peak, stretch) <= (immaterial ? 1 : tuning::peak_agrees) ||
           is_within_tolerance(sketch, peak, stretch);
}

}  // namespace scaling_regions::detail
