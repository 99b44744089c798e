#include "ensemble/slope_density.hpp"

#include "density/bandwidth.hpp"
#include "density/kde.hpp"
#include "ensemble/endpoints.hpp"
#include "ensemble/summary.hpp"
#include "runtime/text.hpp"

namespace scaling_regions::detail {

namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double least_weight_in_range = 1e-6;
// Fine enough that Wasserstein distances between binned samples are within 1% of a bandwidth.
constexpr double bins_per_bandwidth = 32;
constexpr double fewest_bins_per_bandwidth = 8;
constexpr double comfortable_bins = 1U << 17U;

/// How far the last bits of x and y can move the slope of a typical fit.
double rounding_floor(const Intervals& intervals, const CellTable& table) {
    const Scale& scale = intervals.scale();
    const double* x = intervals.x().data();
    const double width = std::abs(spread_of(x, table.ends().upper.data(), intervals.size()).mean -
                                  spread_of(x, table.ends().lower.data(), intervals.size()).mean);
    const double shortest = scale.width() / static_cast<double>(intervals.size());
    return std::max(1e-10 * (scale.height() > 0 ? scale.height() : 1) / scale.width(),
                    4 * scale.last_bit(table.total().mean) / std::max(width, shortest));
}

double slope_bandwidth(const Intervals& intervals, const CellTable& table, const Plan& options) {
    const Summary& total = table.total();
    const double resolution = std::max(1024 * epsilon * std::abs(total.mean), 1e-100);
    if (options.bandwidth_rule == BandwidthRule::fixed) {
        return std::clamp(options.bandwidth / intervals.scale().slope_unit(), resolution, 1e200);
    }
    const double by_rule = rule_bandwidth(rule_of(options), total.scatter / total.weight,
                                          effective_count(total.weight, total.weight_squared));
    return std::max({by_rule, rounding_floor(intervals, table), resolution});
}

[[noreturn]] void refuse_empty_range(Range range, const Summary& total, double unit) {
    refuse(
        "{slope_range} ({}, {}) holds next to no weight: the slopes run from {} to {} and centre "
        "on {}. Widen it",
        range.low, range.high, total.low * unit, total.high * unit, total.mean * unit);
}

}  // namespace

SlopePlan plan_slope_density(const Intervals& intervals, const CellTable& table,
                             const Plan& options) {
    const Summary& total = table.total();
    if (!std::isfinite(total.scatter) || total.weight <= 0) {
        refuse(
            "the weights of the fits overflow or vanish: lower {length_power} and {error_power}, "
            "or remove points whose x are all but equal");
    }
    const double unit = intervals.scale().slope_unit();
    const double bandwidth = slope_bandwidth(intervals, table, options);
    const Range all{total.low, total.high};
    Range range = all;
    double focus = 1;
    if (options.slope_range) {
        range = {options.slope_range->low / unit, options.slope_range->high / unit};
        if (range.low > all.high || range.high < all.low)
            refuse_empty_range(*options.slope_range, total, unit);
        focus = std::max(table.share_within(range), least_weight_in_range);
    }
    // What lies beyond is too light to make a peak even if it all fell into one of the wider bins.
    Range core = table.bulk(0.01 * focus * bandwidth / std::hypot(deviation_of(total), bandwidth));
    if (options.slope_range &&
        core.high - core.low > comfortable_bins * bandwidth / fewest_bins_per_bandwidth) {
        const double reach = kernel_reach * bandwidth;
        core = {std::clamp(range.low - reach, core.low, core.high),
                std::clamp(range.high + reach, core.low, core.high)};
    }
    const double span = core.high - core.low;
    // A bandwidth wider than the slopes themselves must not blur their histogram.
    const double finest =
        std::clamp(deviation_of(total), 1e-3 * std::min(bandwidth, 1e-10), bandwidth) /
        bins_per_bandwidth;
    const double width =
        std::clamp(span / comfortable_bins, finest, bandwidth / fewest_bins_per_bandwidth);
    if (span / width > static_cast<double>(largest_grid) / 2) {
        const bool given = options.bandwidth_rule == BandwidthRule::fixed;
        refuse(
            "{bandwidth} {} is too small for slopes from {} to {}: give a larger one, or a narrow "
            "{slope_range}",
            given ? options.bandwidth : bandwidth * unit, core.low * unit, core.high * unit);
    }
    return {bandwidth, range, focus, SlopeBins::cover(core, width, all)};
}

SlopeDensity read_slope_density(const SlopePlan& plan, const std::vector<double>& bin_sums,
                                const Intervals& intervals, const Summary& total,
                                const Plan& options) {
    SlopeDensity found{
        plan.bins.sample(bin_sums.data(), total.weight, {total.low, total.high}), {}, {}};
    if (options.slope_range && weight_within(found.sample, plan.range) < least_weight_in_range) {
        refuse_empty_range(*options.slope_range, total, intervals.scale().slope_unit());
    }
    if (is_point_mass(plan.range, plan.bandwidth)) {
        const double slope = std::clamp(total.mean, plan.range.low, plan.range.high);
        found.density = point_mass_density(slope, plan.bandwidth);
        found.peaks = {{slope, 1, plan.range, 1, true, true}};
        return found;
    }
    found.density = restricted_density(found.sample, plan.bandwidth, plan.range);
    found.peaks = find_peaks(found.density);
    for (Peak& peak : found.peaks) {
        peak.position = std::clamp(polish_maximum(found.sample, plan.bandwidth, peak.position),
                                   peak.fwhm.low, peak.fwhm.high);
    }
    found.density.mode = found.peaks.front().position;
    return found;
}

}  // namespace scaling_regions::detail
