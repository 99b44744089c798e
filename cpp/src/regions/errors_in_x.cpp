#include "regions/errors_in_x.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/tuning.hpp"

namespace scaling_regions::detail {

namespace {

constexpr int most_steps = 40;

/// On the bins' axes, and measured from the line's centroid.
struct Point {
    double x, y, x_error;
    double variance;  // of y if that is given; otherwise of the residual, as the bins have it
};

std::vector<Point> points_near(const Estimate& line, Range reach, const Points& points,
                               const FineBins& fine) {
    std::vector<Point> near;
    for (const Bin& bin : fine.bins) {
        for (std::size_t i = bin.points.begin; i < bin.points.end; ++i) {
            const double x = (points.x[i] - fine.x_origin) / fine.x_unit - line.x;
            const double x_error = std::min(points.xerr[i] / fine.x_unit, 1e30);
            const double margin = tuning::significant * x_error + 1e-12;
            if (x < reach.low - margin || x > reach.high + margin) continue;
            const double y_error =
                points.yerr.empty() ? 0 : std::clamp(points.yerr[i] / fine.y_unit, 1e-9, 1e30);
            near.push_back({x, (points.y[i] - fine.y_origin) / fine.y_unit - line.y, x_error,
                            y_error > 0 ? y_error * y_error
                                        : static_cast<double>(bin.points.size()) / bin.weight});
        }
    }
    return near;
}

}  // namespace

void allow_for_errors_in_x(Estimate& line, const Points& points, const FineBins& fine, Team& team) {
    const auto on_axis = [&](double x) { return (x - fine.x_origin) / fine.x_unit - line.x; };
    const Range reach{
        line.reach.begin == 0 ? -HUGE_VAL : on_axis(fine.bins[line.reach.begin].extent.low),
        line.reach.end == fine.bins.size() ? HUGE_VAL
                                           : on_axis(fine.bins[line.reach.end - 1].extent.high)};
    const std::vector<Point> near = points_near(line, reach, points, fine);
    double slope = line.slope;
    double level = 0;
    double excess = 1;  // of the squared residuals over the bins' variances
    for (int step = 0; step < most_steps; ++step) {
        team.checkpoint();
        // York's equations: the weighted residuals sum to 0, and so do their products with the
        // likeliest true x.
        double count = 0;
        double squares = 0;
        double total = 0;
        double sum_x = 0;
        double sum_true = 0;
        double sum_residual = 0;
        double true_by_x = 0;
        double true_by_residual = 0;
        for (const Point& each : near) {
            const double from_x = slope * slope * each.x_error * each.x_error;
            const double weight =
                1 / (points.yerr.empty() ? std::max(excess * each.variance, from_x)
                                         : each.variance + from_x);
            const double residual = each.y - level - slope * each.x;
            const double true_x = each.x + slope * each.x_error * each.x_error * weight * residual;
            // Choosing points by their measured x would bias the slope; by their true x it does
            // not. The errors blur an end of the reach, so keep clear of it.
            if (true_x < reach.low + 2 * each.x_error || true_x > reach.high - 2 * each.x_error)
                continue;
            count += 1;
            squares += residual * residual / each.variance;
            total += weight;
            sum_x += weight * each.x;
            sum_true += weight * true_x;
            sum_residual += weight * residual;
            true_by_x += weight * true_x * each.x;
            true_by_residual += weight * true_x * residual;
        }
        const double change = (true_by_residual - sum_true * sum_residual / total) /
                              (true_by_x - sum_true * sum_x / total);
        if (count < fewest_points || !std::isfinite(change)) break;
        slope += change;
        level += (sum_residual - change * sum_x) / total;
        excess = std::max(squares / (count - 2), 1e-6);
        if (step > 0 && std::abs(change) <= 1e-9 * std::abs(slope)) break;
    }
    const double gain = line.slope == 0 ? 1 : std::max(std::abs(slope / line.slope), 1.0);
    for (Uncertainty* each : {&line.slope_error, &line.y_error})
        for (double& error : each->errors) error *= gain;
    line.slope = slope;
    line.y += level;
}

}  // namespace scaling_regions::detail
