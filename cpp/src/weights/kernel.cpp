// The measures of each run of bins, and from them its weights: ln weight = sum of power * measure.
// docs/method.md has the formulas, and reference/_weights.py the same in NumPy.
#include "weights/kernel.hpp"

#include "runtime/lanes.hpp"
#include "runtime/power.hpp"
#include "weights/run_fits.hpp"

namespace scaling_regions::detail::SR_ISA {

namespace {

using M = Measure;
constexpr auto small = static_cast<float>(tuning::small);
constexpr auto tolerance = static_cast<float>(tuning::slope_tolerance);
constexpr auto least_bend = static_cast<float>(tuning::least_bend);
constexpr auto significant = static_cast<float>(tuning::significant);
constexpr float ln_two = 0.69314718F;

Floats all(float value) { return splat<Floats>(value); }
Floats positive(Floats value) { return greater(value, Floats{}); }
Floats ln(Floats value) { return log_two(value) * ln_two; }
/// From -1 to 1, and 0 if they are equal.
Floats contrast(Floats a, Floats b) { return (a - b) / (a + b); }

Floats floats_at(const double* values) {
    const auto most = splat<Doubles>(1e17);
    const auto held = [&](const double* at) {
        return lesser(greater(load<Doubles>(at), -most), most);
    };
    return narrow(held(values), held(values + double_lanes));
}

/// values[i + step] - values[i], before any digit is lost.
Floats differences(const double* values, std::size_t step) {
    const auto change = [&](const double* at) {
        return load<Doubles>(at + step) - load<Doubles>(at);
    };
    return narrow(change(values), change(values + double_lanes));
}

/// A vector of runs of `count` bins, with one left end after another.
struct Runs {
    const BinColumns& bins;
    const RunFits& fits;
    std::size_t first, count;

    [[nodiscard]] std::size_t at() const { return fits.start[count] + first; }
    [[nodiscard]] Floats left() const {
        return __builtin_convertvector(lane_numbers(), Floats) + static_cast<float>(first);
    }
    /// How many bins lie beyond the right end.
    [[nodiscard]] Floats room() const { return static_cast<float>(bins.size - count) - left(); }
};

/// The misfits of all runs by a line or by a cubic, with those of the runs from each end of the
/// curve laid side by side, so that a widened run is one of three plain loads.
class Misfits {
public:
    Misfits(const BinColumns& bins, const RunFits& fits, const float* misfits)
        : size_(bins.size), start_(fits.start), misfits_(misfits) {
        for (std::size_t i = 0; i < 2 * size_ + float_lanes; ++i) {
            const std::size_t count = lesser(greater(i, shortest_run), size_);
            from_start_[i] = misfits[start_[count]];
            to_end_[2 * size_ + float_lanes - 1 - i] = misfits[start_[count] + size_ - count];
        }
    }

    /// Of the runs that reach so many bins further on each side, as far as the curve goes.
    [[nodiscard, gnu::always_inline]] Floats widened(const Runs& runs, std::size_t below,
                                                     std::size_t above) const {
        const std::size_t count = below + runs.count + above;
        const auto inner =
            load<Floats>(misfits_ + start_[lesser(count, size_)] + runs.first - below);
        const auto to_end = load<Floats>(to_end_ + size_ + float_lanes - 1 + runs.first - below);
        const auto from_start = load<Floats>(from_start_ + runs.first + runs.count + above);
        const Floats from_inside = runs.room() < static_cast<float>(above) ? to_end : inner;
        return runs.left() < static_cast<float>(below) ? from_start : from_inside;
    }

private:
    std::size_t size_;
    const std::size_t* start_;
    const float* misfits_;
    float from_start_[2 * tuning::most_coarse_bins + float_lanes];  // by their count of bins
    float to_end_[2 * tuning::most_coarse_bins + float_lanes];      // likewise, backwards
};

struct Measures {
    Floats values[measure_count];
    Floats error, tangent_error;

    Floats& operator[](Measure measure) { return values[static_cast<int>(measure)]; }

    /// The sum of power * measure, from one measure to another. In the order of `Measure`, those of
    /// any line come first, then those of a leading one, of which a tangent shares the last two.
    [[nodiscard, gnu::always_inline]] Floats sum(Measure from, Measure to) const {
        Floats total{};
#pragma GCC unroll 32
        for (int i = static_cast<int>(from); i <= static_cast<int>(to); ++i)
            total = mul_add(values[i], all(static_cast<float>(fitted_powers[i].value)), total);
        return total;
    }
};

Floats weight_of(Floats logarithm) { return two_to(lesser(logarithm, all(60)) / ln_two); }

Floats steepness(Floats slope, Floats error, const WeightOptions& options) {
    if (options.prefer != SR_PREFER_STEEPEST) return Floats{};
    const Floats share = (magnitude(slope) + error) / (options.steepest + 1e-9F);
    return ln(lesser(greater(share, all(small)), all(1)));
}

/// Only the start of a curve whose slope wanders can be trusted.
Floats wandering(const Runs& runs, const WeightOptions& options, bool leading) {
    if (!options.slope_wanders) return Floats{};
    if (!leading || options.prefer != SR_PREFER_FIRST) return all(0.5F);
    return 2 * floats_at(runs.bins.x + runs.first + runs.count - 1) - 2 * small;
}

[[gnu::always_inline]] inline void measure_lines(const Runs& runs, const Misfits& lines,
                                                 const Misfits& cubics,
                                                 const WeightOptions& options, Measures& m) {
    const auto size = static_cast<float>(runs.bins.size);
    const Floats count = all(static_cast<float>(runs.count));
    const Floats width = differences(runs.bins.x + runs.first, runs.count - 1);
    const Floats slope = floats_at(runs.fits.slope + runs.at());
    const auto variance = load<Floats>(runs.fits.variance + runs.at());
    const auto line = load<Floats>(runs.fits.line + runs.at());
    const auto bend = load<Floats>(runs.fits.bend + runs.at());
    const Floats misfit = greater(line, all(1));
    const Floats rise = magnitude(slope) * width;
    const Floats drawn_rise = lesser(rise, all(1));
    // As a share of the line's rise, where its slope counts as no less than `floor`.
    const auto beside_rise = [&](Floats squares, float share, float floor) {
        const Floats tolerated = (slope * slope + floor * floor) * (share * share);
        return ln(1 + positive(squares) * variance / tolerated);
    };
    m.error = root(variance * line);

    m[M::constant] = all(1);
    m[M::length] = ln(width * width + drawn_rise * drawn_rise) / 2;
    m[M::share] = ln(lesser(count / lesser(all(size), all(tuning::fewest_coarse_bins)), all(1)));
    m[M::misfit] = ln(misfit);
    m[M::scatter] = beside_rise(line * count, tolerance, 1);
    m[M::bend] =
        beside_rise(bend - 2 * load<Floats>(runs.fits.cubic + runs.at()), least_bend, small);
    m[M::smooth] = bend / (line * count + 2);

    const std::size_t quarter = runs.count >= 8 ? runs.count / 4 : 2;
    const Floats far_cubic = cubics.widened(runs, runs.count, runs.count);
    m[M::stands_out] = contrast(greater(cubics.widened(runs, quarter, quarter), all(1)), misfit);
    m[M::stands_far] = contrast(greater(far_cubic, all(1)), misfit);
    const Floats at_start = runs.left() == 0 ? all(1) : Floats{};
    const Floats at_end = runs.room() == 0 ? all(1) : Floats{};
    const auto goes_on = [&](Floats wider) { return misfit / greater(wider, misfit); };
    m[M::goes_on] = (1 - at_start) * goes_on(lines.widened(runs, quarter, 0)) +
                    (1 - at_end) * goes_on(lines.widened(runs, 0, quarter));
    m[M::ends] = at_start + at_end;
    m[M::whole] = at_start * at_end;
    const Floats walk =
        significant * significant *
        lesser(differences(runs.bins.walk_before + runs.first, runs.count), all(1e17F));
    m[M::walk] = walk / (walk + rise * rise + 1e-30F) * (1 - 1 / misfit);
    m[M::wanders] = wandering(runs, options, true);
    const Floats vague = 4 * m.error * m.error;
    m[M::level] = options.skip_flat ? vague / (vague + slope * slope + 1e-30F) : Floats{};
    m[M::further] = m[M::length];

    m[M::in_a_bend] = m[M::points] = m[M::from_the_end] = Floats{};
    m[M::steepness] = steepness(slope, m.error, options);
    if (options.prefer == SR_PREFER_BEST) return;
    m[M::in_a_bend] =
        positive(contrast(root(lines.widened(runs, runs.count, runs.count)), root(far_cubic)));
    m[M::points] = ln(differences(runs.bins.points_before + runs.first, runs.count) /
                      static_cast<float>(runs.bins.points_before[runs.bins.size]));
    if (options.prefer == SR_PREFER_STEEPEST) return;
    m[M::from_the_end] =
        root((options.prefer == SR_PREFER_FIRST ? runs.left() : positive(runs.room())) / size);
}

/// Replaces the steepness of the lines by that of the tangents.
void measure_tangents(const Runs& runs, const WeightOptions& options, Measures& m) {
    const auto misfit = load<Floats>(runs.fits.cubic + runs.at());
    const Floats slope = floats_at(runs.fits.tangent + runs.at());
    const auto beside_slope = [&](Floats change, float share) {
        return ln(1 + change * change / (slope * slope + tolerance * tolerance) / (share * share));
    };
    m.tangent_error = root(load<Floats>(runs.fits.tangent_variance + runs.at()) * misfit);
    m[M::steepness] = steepness(slope, m.tangent_error, options);
    m[M::tangent] = all(1);
    m[M::tangent_misfit] = ln(greater(misfit, all(1)));
    m[M::tangent_error] = beside_slope(m.tangent_error, tolerance);
    m[M::tangent_cubic] = beside_slope(load<Floats>(runs.fits.cubic_part + runs.at()), small);
}

void weigh_runs(const BinColumns& bins, const RunFits& fits, const WeightOptions& options,
                const RunWeights& weights) {
    const Misfits lines(bins, fits, fits.line);
    const Misfits cubics(bins, fits, fits.cubic);
    for (std::size_t count = shortest_run; count <= bins.size; ++count) {
        for (std::size_t first = 0; first + count <= bins.size; first += float_lanes) {
            const Runs runs{bins, fits, first, count};
            Measures m;
            measure_lines(runs, lines, cubics, options, m);
            const Floats any = m.sum(M::constant, M::walk);
            store(weights.error + runs.at(), m.error);
            store(weights.leading + runs.at(), weight_of(any + m.sum(M::level, M::wanders)));
            if (options.prefer != SR_PREFER_BEST) {
                measure_tangents(runs, options, m);
                store(weights.tangent_error + runs.at(), m.tangent_error);
                store(weights.tangent + runs.at(),
                      m.tangent_error > 0 ? weight_of(m.sum(M::steepness, M::tangent_cubic))
                                          : Floats{});
            }
            m[M::wanders] = wandering(runs, options, false);
            store(weights.further + runs.at(),
                  weight_of(m.sum(M::further, M::further) + any + m.sum(M::wanders, M::wanders)));
        }
    }
}

void measure_run(const BinColumns& bins, const RunFits& fits, const WeightOptions& options,
                 std::size_t left, std::size_t count, float* measures) {
    Measures m{};
    measure_lines({bins, fits, left / float_lanes * float_lanes, count}, {bins, fits, fits.line},
                  {bins, fits, fits.cubic}, options, m);
    for (std::size_t i = 0; i < measure_count; ++i) measures[i] = m.values[i][left % float_lanes];
}

}  // namespace

WeightKernel weight_kernel() { return {fit_runs, weigh_runs, measure_run}; }

}  // namespace scaling_regions::detail::SR_ISA
