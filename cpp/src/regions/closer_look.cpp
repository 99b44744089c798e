#include "regions/closer_look.hpp"

#include "ensemble/analysis.hpp"
#include "regions/agreement.hpp"

namespace scaling_regions::detail {

std::vector<Region> peaks_of(CurveView points, Plan plan, Team& team) {
    plan.densities = false;
    try {
        Analysis analysis(points, plan, team);
        analysis.run(team);
        return std::move(analysis.result().regions);
    } catch (const std::invalid_argument&) {
        return {};
    }
}

std::optional<Region> look_closer(const Prepared& curve, const Options& options,
                                  const Judgement& stretch, Team& team) {
    const Sketch& sketch = curve.sketch;
    const Span points = sketch.points(stretch.core);
    Plan plan = curve.plan;
    plan.slope_range.reset();
    plan.skip_flat = false;
    plan.max_endpoints = tuning::closer_endpoints;
    plan.even_in_x = false;
    std::optional<Region> nearest;
    for (const double share : tuning::closer_min_widths) {
        plan.min_width = std::clamp(options.min_width / sketch.width(stretch.core), share, 1.0);
        if (options.min_span == automatic) {
            plan.min_span = std::max<std::int64_t>(
                static_cast<std::int64_t>(share * static_cast<double>(points.size() - 1)), 2);
        }
        const std::vector<Region> peaks = peaks_of(curve.view().slice(points), plan, team);
        if (peaks.empty()) continue;
        nearest = *std::min_element(peaks.begin(), peaks.end(), [&](const auto& a, const auto& b) {
            return distance(sketch, a, stretch) < distance(sketch, b, stretch);
        });
        if (agrees(sketch, *nearest, stretch)) break;
    }
    return nearest;
}

}  // namespace scaling_regions::detail
