#include "weights/weights.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "prepare/tuning.hpp"

namespace scaling_regions::detail {

namespace {

using PerBin = std::array<double, tuning::most_coarse_bins + 1>;

/// The variance below which a bin's distance from a line is not held against it.
double resolution_at(const std::vector<Bin>& bins, std::size_t bin) {
    double slope = 0;
    for (std::size_t i = std::max<std::size_t>(bin, 2) - 1; i < std::min(bin + 3, bins.size()); ++i)
        slope = std::max(slope, std::abs(bins[i].y - bins[i - 1].y) / (bins[i].x - bins[i - 1].x));
    const double rise = tuning::resolution * std::clamp(slope, tuning::resolution, 1.0);
    return rise * rise * static_cast<double>(bins.size()) / tuning::fewest_coarse_bins;
}

/// Lays the bins out in `storage` as the kernel reads them.
BinColumns columns_of(const std::vector<Bin>& bins, std::vector<double>& storage) {
    const std::size_t stride = bins.size() + weight_lanes + 1;
    storage.resize(5 * stride);
    double* x = storage.data();
    double* y = x + stride;
    double* weight = y + stride;
    double* points = weight + stride;
    double* walk = points + stride;
    for (std::size_t i = 0; i < bins.size(); ++i) {
        const auto count = static_cast<double>(bins[i].points.size());
        x[i] = bins[i].x;
        y[i] = bins[i].y;
        weight[i] = 1 / (1 / bins[i].weight + resolution_at(bins, i));
        points[i + 1] = points[i] + count;
        // A walk's steps have three times the variance that its neighbours' distances show.
        walk[i + 1] = walk[i] + 3 * count * std::min(count / bins[i].weight, 1.0);
    }
    return {bins.size(), x, y, weight, points, walk};
}

std::size_t median_bin(const PerBin& weights, double total) {
    std::size_t bin = 0;
    for (double passed = weights[0]; passed < total / 2;) passed += weights.at(++bin);
    return bin;
}

/// The power 5/8, so that more runs count in a mean. That is nearer the answer on measured curves.
double tempered(double weight) {
    const double root = std::sqrt(weight);
    return root * std::sqrt(std::sqrt(root));
}

/// The slope is the weighted mean of the first `count` runs, after two steps of Cauchy's
/// reweighting against distant ones. The spread is of all the runs, and those with large errors
/// count less.
void summarise(const std::vector<Member>& runs, std::size_t count, Consensus& found) {
    PerBin lefts{};
    PerBin rights{};
    double total = 0;
    double slope = 0;
    double error = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const Member& each = runs[i];
        total += each.weight;
        slope += each.weight * each.slope;
        error += each.weight * each.error;
        lefts[each.left] += each.weight;
        rights[each.right] += each.weight;
    }
    found.bins = {median_bin(lefts, total), median_bin(rights, total) + 1};
    slope /= total;
    error = std::max(error / total, 1e-100);
    const double per_scale = 1 / (tuning::significant * error);
    for (int pass = 0; pass < 2; ++pass) {
        double sum = 0;
        double shift = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const double distance = (runs[i].slope - slope) * per_scale;
            const double weight = runs[i].weight / (1 + distance * distance);
            sum += weight;
            shift += weight * (runs[i].slope - slope);
        }
        slope += shift / sum;
    }
    double distance = 0;
    total = 0;
    for (const Member& each : runs) {
        distance += each.weight * std::abs(each.slope - slope) / std::max(each.error, error);
        total += each.weight;
    }
    constexpr double sigma_per_mean_distance = 1.2533141;
    found.slope = slope;
    found.spread = sigma_per_mean_distance * distance * error / total;
}

/// The reason that a measure stands for, and its value on a sound region.
struct Objection {
    Measure measure;
    Reason reason;
    double ideal;
};

constexpr double ln_half = -0.693;
constexpr std::array<Objection, 14> objections{{{Measure::length, reason::too_short, ln_half},
                                                {Measure::share, reason::too_short, ln_half},
                                                {Measure::scatter, reason::scattered, 0},
                                                {Measure::misfit, reason::bent, 0},
                                                {Measure::bend, reason::bent, 0},
                                                {Measure::smooth, reason::bent, 0},
                                                {Measure::stands_out, reason::indistinct, 1},
                                                {Measure::stands_far, reason::indistinct, 1},
                                                {Measure::goes_on, reason::indistinct, 0},
                                                {Measure::walk, reason::wanders, 0},
                                                {Measure::wanders, reason::wanders, 0},
                                                {Measure::level, reason::level, 0},
                                                {Measure::from_the_end, reason::not_as_asked, 0},
                                                {Measure::steepness, reason::not_as_asked, 0}}};

}  // namespace

Weights::Weights(const FineBins& fine, const Options& options, Prefer place)
    : kernel_(SR_FOR_THIS_CPU(weight_kernel)()), edges_(coarse_edges(fine.bins)) {
    const std::size_t size = edges_.size() - 1;
    bins_.reserve(size);
    for (std::size_t i = 0; i < size; ++i)
        bins_.push_back(pooled(fine.bins, fine_bins({i, i + 1})));
    columns_ = columns_of(bins_, bin_columns_);

    // Runs of one length lie side by side, in whole vectors.
    starts_.assign(size + 2, size);
    for (std::size_t count = shortest_run; count <= size; ++count)
        starts_[count + 1] = starts_[count] + ((size - count) / weight_lanes + 1) * weight_lanes;
    const std::size_t runs = starts_.back() + size;
    const std::size_t tangents = place == Prefer::best ? 0 : runs;
    slopes_ = Scratch<double>(runs + tangents);
    run_columns_ = Scratch<float>(7 * runs + 5 * tangents);
    // The spare lanes of a vector are read, though never used.
    std::fill_n(slopes_.data(), runs + tangents, 0.0);
    std::fill_n(run_columns_.data(), 4 * runs + 3 * tangents, 0.0F);
    float* next = run_columns_.data();
    const auto column = [&next](std::size_t length) { return std::exchange(next, next + length); };
    fits_ = {starts_.data(),   slopes_.data(),  column(runs),          column(runs),
             column(runs),     column(runs),    slopes_.data() + runs, column(tangents),
             column(tangents), column(tangents)};
    weights_ = {column(runs), column(runs), column(tangents), column(runs), column(tangents)};

    options_.prefer = static_cast<int>(place);
    options_.skip_flat = options.skip_flat && !fine.constant;
    options_.slope_wanders = fine.wander_rate > 0;
    if (size < shortest_run) return;
    options_.steepest = kernel_.fit_runs(columns_, options_.prefer, fits_);
    kernel_.weigh_runs(columns_, fits_, options_, weights_);
    forbid_short_runs(options);
}

void Weights::forbid_short_runs(const Options& options) {
    const auto least_points = std::max<std::int64_t>(
        fewest_points, options.min_span == automatic ? 0 : options.min_span + 2);
    const double least_width = std::max(options.min_width, 0.0) * (1 - 1e-9) *
                               (bins_.back().extent.high - bins_.front().extent.low);
    for (std::size_t left = 0; left < bins_.size(); ++left) {
        for (std::size_t count = shortest_run; left + count <= bins_.size(); ++count) {
            const Bin& last = bins_[left + count - 1];
            if (static_cast<std::int64_t>(last.points.end - bins_[left].points.begin) >=
                    least_points &&
                last.extent.high - bins_[left].extent.low >= least_width)
                break;
            const std::size_t at = starts_[count] + left;
            weights_.leading[at] = weights_.further[at] = 0;
            if (options_.prefer != SR_PREFER_BEST) weights_.tangent[at] = 0;
        }
    }
}

// The weight across a step is that of the runs begun so far, less that of the runs ended.
std::size_t Weights::heaviest_step(Scope scope) const {
    PerBin begins{};
    PerBin ends{};
    for (std::size_t count = shortest_run; count <= scope.bins.size(); ++count) {
        const auto add = [&](const float* weights) {
            for (std::size_t left = scope.bins.begin; left + count <= scope.bins.end; ++left) {
                begins[left] += weights[starts_[count] + left];
                ends[left + count - 1] += weights[starts_[count] + left];
            }
        };
        add(scope.leading ? weights_.leading : weights_.further);
        if (has_tangents(scope)) add(weights_.tangent);
    }
    std::size_t heaviest = scope.bins.begin;
    double most = 0;
    double weight = 0;
    for (std::size_t step = scope.bins.begin; step + 1 < scope.bins.end; ++step) {
        weight += begins[step] - ends[step];
        if (weight <= most) continue;
        most = weight;
        heaviest = step;
    }
    return heaviest;
}

std::vector<Member> Weights::members_at(Scope scope, std::size_t step) const {
    const float* lines = scope.leading ? weights_.leading : weights_.further;
    std::vector<Member> members;
    members.reserve((step + 1 - scope.bins.begin) * (scope.bins.end - step));
    double heaviest = 0;
    for (std::size_t right = scope.bins.end; --right > step;) {
        for (std::size_t left = scope.bins.begin; left <= step && left + shortest_run <= right + 1;
             ++left) {
            const auto add = [&](double weight, double slope, double error, const float* place) {
                // What is so much lighter than another cannot move their mean.
                if (weight <= 1e-6 * heaviest) return;
                heaviest = std::max(heaviest, weight);
                members.push_back({weight, slope, error, static_cast<std::uint8_t>(left),
                                   static_cast<std::uint8_t>(right), place != nullptr,
                                   place != nullptr ? *place : 0});
            };
            const std::size_t at = starts_[right + 1 - left] + left;
            add(lines[at], fits_.slope[at], weights_.error[at], nullptr);
            if (has_tangents(scope))
                add(weights_.tangent[at], fits_.tangent[at], weights_.tangent_error[at],
                    fits_.place + at);
        }
    }
    return members;
}

Consensus Weights::consensus(Scope scope, std::optional<std::size_t> step) const {
    std::vector<Member> members = members_at(scope, step ? *step : heaviest_step(scope));
    Consensus found{0, scope.bins, 0, 0, {}};
    if (members.empty()) return found;
    double of_tangents = 0;
    for (Member& each : members) {
        found.weight += each.weight;
        of_tangents += each.is_tangent ? each.weight : 0;
        each.weight = tempered(each.weight);
    }
    const bool is_tangent = 2 * of_tangents > found.weight;
    const std::size_t count =
        std::partition(members.begin(), members.end(),
                       [=](const Member& each) { return each.is_tangent == is_tangent; }) -
        members.begin();
    if (is_tangent) {
        // If tangents win, the lines are dropped. If lines win, the tangents still widen the
        // spread.
        members.resize(count);
        found.place =
            sum_over(count, [&](std::size_t i) { return members[i].weight * members[i].place; }) /
            sum_over(count, [&](std::size_t i) { return members[i].weight; });
    }
    summarise(members, count, found);
    return found;
}

Reason Weights::reason_against(Span bins) const {
    if (bins.size() < shortest_run) return reason::too_few_points;
    std::array<float, measure_count> measures{};
    kernel_.measure_run(columns_, fits_, options_, bins.begin, bins.size(), measures.data());
    const auto loss = [&](const Objection& group) {
        // The whole curve has no surroundings to stand out from.
        if (group.reason == reason::indistinct && bins.size() == bins_.size()) return 0.0;
        double sum = 0;
        for (const Objection& each : objections) {
            const auto i = static_cast<std::size_t>(each.measure);
            if (each.reason == group.reason)
                sum += fitted_powers[i].value * (each.ideal - measures.at(i));
        }
        return sum;
    };
    return std::max_element(
               objections.begin(), objections.end(),
               [&](const Objection& a, const Objection& b) { return loss(a) < loss(b); })
        ->reason;
}

}  // namespace scaling_regions::detail
