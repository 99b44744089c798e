#include "regions/report.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/tuning.hpp"
#include "regions/band.hpp"

namespace scaling_regions::detail {

namespace {

/// A computed curve is smooth, or a running count that strays by more than white noise. There
/// the paper's weights pick out the part that has converged, if the two readings agree.
bool mode_is_better(const Region& peak, const Estimate& line, const Prepared& curve) {
    const FineBins& fine = curve.bins;
    const bool computed = !fine.rough || (fine.monotone && line.slope_error.shares.front() < 0.5);
    const bool own_powers = curve.plan.length_power != Options{}.length_power ||
                            curve.plan.error_power != Options{}.error_power;
    double margin = 2 * line.slope_error.typical_error();
    // A credible line yields less, unless the caller has chosen how the paper's fits are weighed.
    if (line.probability > 0.5 && !own_powers)
        margin = std::min(margin, tuning::slope_tolerance * std::abs(line.slope));
    return computed && !line.consensus.place &&
           std::abs(peak.mode / fine.slope_unit() - line.slope) <= margin + line.rounding();
}

/// About the region's own line, which in the paper's conventions may miss the centroid.
void add_band(Region& region, const Estimate& line, const FineBins& fine, double confidence) {
    region.band_centre = fine.x_origin + line.x * fine.x_unit;
    const double miss = region.intercept + region.slope * region.band_centre -
                        (fine.y_origin + line.y * fine.y_unit);
    region.band_half_width = line.y_error.half_width(confidence) * fine.y_unit + std::abs(miss);
    const Band band = band_of(region);
    const Prediction at_zero = predict(band, 0);
    const Crossover zero = zero_of(band);
    region.intercept_ci = {at_zero.low, at_zero.high};
    region.x_intercept = zero.x;
    region.x_intercept_ci = zero.ci;
}

}  // namespace

Region region_of(const Candidate& candidate, const Prepared& curve, double confidence) {
    const FineBins& fine = curve.bins;
    const Estimate& line = candidate.line;
    const double unit = fine.slope_unit();
    Region region = candidate.peak;
    if (candidate.is_a_line) {
        if (!curve.points.xerr.empty() || !mode_is_better(region, line, curve))
            region.slope = line.slope * unit;
        region.intercept = fine.y_origin + line.y * fine.y_unit -
                           region.slope * (fine.x_origin + line.x * fine.x_unit);
    }
    const double half = line.slope_error.half_width(confidence);
    region.ci = {std::min((line.slope - half) * unit, region.slope),
                 std::max((line.slope + half) * unit, region.slope)};
    region.reach = fine.x_range(where_it_holds(line, fine.bins));
    add_band(region, line, fine, confidence);
    region.credible = candidate.credible();
    if (!region.credible) region.reason = text(candidate.reason);
    // A peak that is not the line's has none of its probability.
    region.probability = region.credible || line.probability <= 0.5 ? line.probability : 0;
    return region;
}

void note_leading(const Region& leading, const Estimate& line, const FineBins& fine,
                  double confidence, Notes& notes) {
    const Uncertainty& error = line.slope_error;
    // The noise is not white, may be a walk, and would then widen the interval by enough to matter.
    const bool walk_matters = error.shares.back() > tuning::small * tuning::small &&
                              error.shares.front() < tuning::small &&
                              error.errors.back() > (1 + tuning::small) * error.typical_error() &&
                              error.errors.back() > tuning::slope_tolerance * std::abs(line.slope);
    if (leading.credible && fine.rough && walk_matters &&
        line.reach.size() > most_noise_groups / 2) {
        const double half = error.in_a_walk().half_width(confidence) * fine.slope_unit();
        notes.push_back(note::accumulating(leading.slope - half, leading.slope + half));
    }
    if (leading.credible && leading.ci.low < 0 && leading.ci.high > 0 && !fine.constant)
        notes.push_back(note::may_be_zero());
}

}  // namespace scaling_regions::detail
