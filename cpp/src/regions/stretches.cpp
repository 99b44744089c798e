#include "regions/stretches.hpp"

#include "judge/reach.hpp"
#include "judge/shapes.hpp"
#include "judge/surroundings.hpp"
#include "regions/tuning.hpp"
#include "runtime/isa.hpp"

namespace scaling_regions::detail {

namespace {

/// The inverse square of the slope's standard error: the paper's length over error, as a precision.
constexpr auto precision_of = [](const Line& line) {
    constexpr double tolerance = 12 * tuning::straight_enough * tuning::straight_enough;
    const auto bins = static_cast<double>(line.bins);
    const double freedom = std::max(bins - 2, 1.0);
    // Line::variance, multiplied out to spare two divisions.
    const double scatter = std::max(line.sse * bins, line.noise * freedom);
    return line.sxx * bins * freedom /
           (scatter + tolerance * freedom * line.slope * line.slope * line.sxx);
};

/// Stretches that tie, as on an exact curve, are not left to rounding.
bool beats(double score, double best) { return score > (1 + 1e-6) * best; }

/// Calls `take(bins, line)` for each run of the blocks between `edges` that begins by `latest`,
/// shortest first. The lines lack their weights and centroids.
template <class Take>
void for_each_run(const Sketch& sketch, const std::size_t* edges, std::size_t blocks,
                  std::size_t latest, Take take) {
    static_assert(tuning::search_ends <= most_parts);
    std::array<Segment, most_parts> parts{};
    std::array<double, most_parts> own_noise{};
    for (std::size_t i = 0; i < blocks; ++i) {
        const Line line = line_through(sketch, {edges[i], edges[i + 1]});
        parts[i] = static_cast<const Segment&>(line);
        own_noise[i] = line.noise;
    }
    const std::size_t starts = std::upper_bound(edges, edges + blocks, latest) - edges;
    Runs runs;
    SR_FOR_THIS_CPU(judge_kernel)().join_runs(parts.data(), blocks, starts, runs);
    std::array<double, most_parts> noise{};
    for (std::size_t more = 0; more < blocks; ++more) {
        for (std::size_t i = 0; i < std::min(starts, blocks - more); ++i) {
            const Span bins{edges[i], edges[i + more + 1]};
            noise[i] += own_noise[i + more];
            take(bins,
                 Line{{0, 0, 0, 0, 0, runs.sxx[more][i], runs.slope[more][i], runs.sse[more][i]},
                      bins.size(),
                      noise[i]});
        }
    }
}

constexpr Span anywhere{std::numeric_limits<std::size_t>::max(), 0};

}  // namespace

StretchSearch::StretchSearch(const Sketch& sketch, const Options& options)
    : sketch_(sketch),
      options_(options),
      least_width_((1 - 1e-9) *
                   (options.min_width == automatic ? tuning::narrowest_region : options.min_width)),
      least_points_(options.min_span == automatic
                        ? fewest_points
                        : static_cast<std::size_t>(options.min_span) + 2) {}

bool StretchSearch::is_long_enough(Span bins) const {
    return bins.size() >= fewest_points && sketch_.points(bins).size() >= least_points_ &&
           sketch_.width(bins) >= least_width_;
}

/// Among stretches that begin no later than `must_hold` and end no earlier.
template <class Score>
std::optional<Span> StretchSearch::best_in(Span room, Span must_hold, Score score) const {
    if (!is_long_enough(room)) return {};
    const std::size_t steps = std::min(room.size(), tuning::search_ends);
    std::array<std::size_t, tuning::search_ends + 1> edge{room.begin};
    std::size_t blocks = 0;
    for (std::size_t i = 1; i <= steps; ++i) {
        const std::size_t at = room.begin + start_of_part(room.size(), i, steps);
        if (i == steps || at <= must_hold.begin || at >= must_hold.end) edge[++blocks] = at;
    }
    Span best = room;
    double highest = 0;
    const auto consider = [&](Span bins, const Line& line) {
        if (bins.begin > must_hold.begin || bins.end < must_hold.end || bins.size() < fewest_points)
            return;
        const double value = score(line);
        if (!beats(value, highest) || !is_long_enough(bins)) return;
        highest = value;
        best = bins;
    };
    for_each_run(sketch_, edge.data(), blocks, must_hold.begin, consider);
    if (steps == room.size()) return best;
    const std::size_t play = room.size() / steps + 1;
    for (int pass = 0; pass < 2; ++pass) {
        const Span before = best;
        Span bins{best.begin, best.end - std::min(play, best.size() - 1)};
        Line line = line_through(sketch_, bins);
        for (const std::size_t last = std::min(best.end + play, room.end); bins.end < last;) {
            line = with_bin(line, sketch_, bins.end++);
            consider(bins, line);
        }
        bins = {best.begin + std::min(play, best.size() - 1), best.end};
        line = line_through(sketch_, bins);
        for (const std::size_t first = best.begin - std::min(play, best.begin - room.begin);
             bins.begin > first;) {
            line = with_bin(line, sketch_, --bins.begin);
            consider(bins, line);
        }
        if (best == before) break;
    }
    return best;
}

std::vector<Judgement> StretchSearch::all(Team& team) const {
    std::vector<Judgement> found;
    std::vector<Span> rooms{sketch_.all()};
    while (!rooms.empty()) {
        team.checkpoint();
        const Span room = rooms.back();
        rooms.pop_back();
        const std::optional<Span> guess = best_in(room, anywhere, precision_of);
        if (!guess) continue;
        Span taken = *guess;
        if (is_plainly_a_bend(sketch_, taken)) {
            if (is_one_bend(sketch_, room, taken)) continue;
        } else {
            // A corner is shared, so a line may hold for a few bins of its neighbour's.
            const Judgement stretch = judge(sketch_, taken, room);
            taken = stretch.core;
            found.push_back(stretch);
            look_inside(stretch, found);
        }
        rooms.push_back({room.begin, taken.begin + 1});
        rooms.push_back({taken.end - 1, room.end});
    }
    return rejoined(std::move(found));
}

/// A change in the noise, or the edge of a room, can part one line in two.
std::vector<Judgement> StretchSearch::rejoined(std::vector<Judgement> stretches) const {
    std::stable_sort(
        stretches.begin(), stretches.end(),
        [](const Judgement& a, const Judgement& b) { return a.core.begin < b.core.begin; });
    std::vector<Judgement> kept;
    for (const Judgement& next : stretches) {
        if (!kept.empty() && kept.back().doubt == Doubt::none &&
            next.core.end <= kept.back().reach.end + 1 && may_be_one_line(kept.back(), next))
            continue;
        if (!kept.empty() && next.core.end > kept.back().core.end &&
            next.reach.begin <= kept.back().reach.end && may_be_one_line(kept.back(), next) &&
            (next.doubt == Doubt::none || kept.back().doubt == Doubt::none)) {
            const Span both{kept.back().core.begin, next.core.end};
            const Judgement one = judge(sketch_, both, both);
            if (one.doubt == Doubt::none && one.core == both && one.line.is_within_noise()) {
                kept.back() = one;
                continue;
            }
        }
        kept.push_back(next);
    }
    return kept;
}

/// What passes for the noise of a long line may be made of short ones, as a sawtooth is.
void StretchSearch::look_inside(const Judgement& outer, std::vector<Judgement>& found) const {
    constexpr double contrast = tuning::far_quieter * tuning::far_quieter;
    if (outer.line.scatter() < tuning::visible_teeth ||
        outer.line.sse < contrast * outer.line.noise)
        return;
    const auto quiet_length = [](const Line& line) {
        return line.is_within_noise() && line.bins >= 2 * fewest_points ? precision_of(line) : 0;
    };
    std::vector<Span> rooms{outer.core};
    while (!rooms.empty()) {
        const Span room = rooms.back();
        rooms.pop_back();
        const std::optional<Span> guess = best_in(room, anywhere, quiet_length);
        if (!guess) continue;
        Span taken = *guess;
        if (quiet_length(line_through(sketch_, taken)) == 0) {
            if (room.size() <= tuning::search_ends) continue;
            const std::size_t middle = room.begin + room.size() / 2;
            taken = {middle, middle + 1};
        } else if (line_through(sketch_, widened(sketch_, taken, 0.5, sketch_.all())).variance() >
                   contrast * line_through(sketch_, taken).variance()) {
            found.push_back(judge(sketch_, taken, room));
        }
        rooms.push_back({room.begin, taken.begin + 1});
        rooms.push_back({taken.end - 1, room.end});
    }
}

Judgement StretchSearch::around(Span extent) const {
    const Span inner{extent.begin + extent.size() / 4, extent.end - extent.size() / 4};
    const Span guess = best_in(sketch_.all(), inner, precision_of).value_or(extent);
    const Judgement found = judge(sketch_, guess, sketch_.all());
    const bool holds = found.core.begin <= inner.begin && found.core.end >= inner.end;
    // What is far longer than the extent, and no line, has taken in its neighbours.
    const bool overgrown = found.doubt != Doubt::none && found.core.size() > 2 * extent.size();
    return guess == extent || (holds && !overgrown) ? found : judge(sketch_, extent, sketch_.all());
}

std::optional<Judgement> StretchSearch::at_end(bool low) const {
    const std::size_t size = sketch_.size();
    const auto from_end = [&](std::size_t count) {
        return low ? Span{0, count} : Span{size - count, size};
    };
    // Shorter and shorter, until the bend is lost in the noise or within the tolerance.
    const auto bends = [&](Span bins) {
        const Line line = line_through(sketch_, bins);
        const Bend cubic(sketch_, bins, bins.size() > fewest_points + 1 ? 3 : 2);
        const double rest = cubic.misfit_within(bins);
        const double variance = std::min(rest / static_cast<double>(bins.size() - cubic.degree - 1),
                                         2 * line.noise / static_cast<double>(bins.size()));
        const bool shows = line.sse - rest > tuning::bend_is_real * variance;
        return shows && cubic.drift() > tuning::slope_tolerance * std::abs(line.slope);
    };
    const auto can_shrink = [&](std::size_t count) { return is_long_enough(from_end(count)); };
    if (!can_shrink(size)) return {};
    std::size_t count = size;
    while (can_shrink(count * 7 / 8) && bends(from_end(count))) count = count * 7 / 8;
    // A bend that only just shows has already biased the slope by several standard errors.
    const double width = sketch_.width(from_end(count));
    const Line line = line_through(sketch_, from_end(count));
    const bool in_noise = count < size && sketch_.rough && line.is_within_noise();
    while (in_noise && can_shrink(count - 1) &&
           sketch_.width(from_end(count - 1)) > tuning::unbiased_share * width)
        --count;
    return judge_alone(sketch_, from_end(count));
}

std::optional<Judgement> StretchSearch::steepest() const {
    // The steepest slope that the scatter leaves no doubt of.
    const auto sure_slope = [](const Line& line) {
        const double errors = tuning::sure_errors * (1 + 3 / (static_cast<double>(line.bins) - 2));
        return std::abs(line.slope) - errors / std::sqrt(precision_of(line));
    };
    std::optional<Span> best;
    double highest = 0;
    for (std::size_t length = sketch_.size();; length = std::max(length / 5, tuning::search_ends)) {
        for (std::size_t begin = 0; begin == 0 || begin + length / 2 < sketch_.size();
             begin += length / 2) {
            const auto found =
                best_in({begin, std::min(begin + length, sketch_.size())}, anywhere, sure_slope);
            const double value = found ? sure_slope(line_through(sketch_, *found)) : 0;
            if (!beats(value, highest)) continue;
            highest = value;
            best = found;
        }
        if (length <= tuning::search_ends) break;
    }
    if (!best) return {};
    const Judgement wider =
        judge_alone(sketch_, with_near_neighbours(sketch_, *best, sketch_.all()));
    return wider.doubt == Doubt::none ? wider : judge_alone(sketch_, *best);
}

std::optional<Judgement> StretchSearch::preferred() const {
    if (options_.prefer == Prefer::steepest) return steepest();
    if (options_.prefer != Prefer::first && options_.prefer != Prefer::last) return {};
    return at_end(options_.prefer == Prefer::first);
}

}  // namespace scaling_regions::detail
