#include "regions/regions.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "ensemble/analysis.hpp"
#include "prepare/tuning.hpp"
#include "regions/errors_in_x.hpp"
#include "regions/report.hpp"

namespace scaling_regions::detail {

namespace {

/// The highest peak of the ensemble on part of the curve. None if its points allow no interval.
std::optional<Region> highest_peak(CurveView points, Plan plan, Team& team) {
    plan.densities = false;
    try {
        Analysis analysis(points, plan, team);
        analysis.run(team);
        return std::move(analysis.result().regions.front());
    } catch (const std::invalid_argument&) {
        return {};
    }
}

double middle_of(const Region& peak) { return peak.x_left + (peak.x_right - peak.x_left) / 2; }

class Chooser {
public:
    Chooser(const Prepared& curve, const Options& options, Prefer place, Team& team)
        : curve_(curve),
          fine_(curve.bins),
          options_(options),
          team_(team),
          weights_(fine_, options, place),
          adaptive_(options.convention == Convention::adaptive) {
        find_lines();
    }

    [[nodiscard]] bool has_sloped_line() const { return !leading_; }

    std::vector<Region> choose(const std::vector<Region>& peaks, Notes& notes) {
        if (adaptive_) {
            list_lines(peaks);
        } else {
            list_peaks(peaks, notes);
        }
        const std::ptrdiff_t sloped = count_sloped();
        // The slope of a saturating curve is not 0, even if nothing else in it is straight.
        for (Candidate& each : candidates_) {
            if (each.credible() && sloped == 0) each.reason = reason::plateau;
            if (each.line.plateau && !plateau_) plateau_ = fine_.x_range(each.line.reach);
        }
        rank();
        std::vector<Region> regions;
        regions.reserve(candidates_.size());
        for (const Candidate& each : candidates_)
            regions.push_back(region_of(each, curve_, options_.confidence));
        note_leading(regions.front(), candidates_.front().line, fine_, options_.confidence, notes);
        if (plateau_) notes.push_back(note::plateau(plateau_->low, plateau_->high));
        if (sloped > 1 && options_.prefer == Prefer::best)
            notes.push_back(note::several_regions(sloped));
        return regions;
    }

private:
    [[nodiscard]] Estimate line_of(const Consensus& consensus) const {
        Estimate line = estimate_of(consensus, weights_, fine_);
        if (!curve_.points.xerr.empty() && !consensus.place)
            allow_for_errors_in_x(line, curve_.points, fine_, team_);
        line.plateau =
            line.plateau && options_.skip_flat && options_.convention != Convention::published;
        return line;
    }

    /// Takes the heaviest consensus from what the earlier ones leave free, while it is credible.
    /// Two regions may share a bin, at their changepoint.
    void find_lines() {
        free_ = {{0, weights_.bins().size()}};
        while (!free_.empty()) {
            auto gap = free_.begin();
            Consensus heaviest = weights_.consensus({*gap, leading_});
            for (auto other = gap + 1; other != free_.end(); ++other) {
                const Consensus found = weights_.consensus({*other, leading_});
                if (found.weight > heaviest.weight)
                    std::tie(heaviest, gap) = std::pair{found, other};
            }
            const Estimate line = line_of(heaviest);
            if (line.plateau && !plateau_) plateau_ = fine_.x_range(line.reach);
            if (line.probability <= 0.5) {
                if (leading_) best_guess_ = line;
                return;
            }
            lines_.push_back(line);
            leading_ = leading_ && lines_.back().plateau;
            const Span whole = *gap;
            free_.erase(gap);
            for (const Span rest : {Span{whole.begin, heaviest.bins.begin + 1},
                                    Span{heaviest.bins.end - 1, whole.end}})
                if (rest.size() >= shortest_run) free_.push_back(rest);
        }
    }

    [[nodiscard]] bool lies_in(const Region& peak, const Estimate& line) const {
        const Range x = fine_.x_range(weights_.fine_bins(line.consensus.bins));
        return middle_of(peak) >= x.low && middle_of(peak) <= x.high;
    }

    /// Its own width excuses a peak only so far, since a very wide one covers every slope.
    [[nodiscard]] bool has_slope_of(const Region& peak, const Estimate& line) const {
        const double excused = std::min(peak.fwhm / fine_.slope_unit() / 2,
                                        tuning::small * std::max(std::abs(line.slope), 1.0));
        return std::abs(peak.mode / fine_.slope_unit() - line.slope) <=
               2 * line.slope_error.typical_error() + excused + line.rounding();
    }

    [[nodiscard]] bool is_in_slope_range(const Estimate& line) const {
        return !options_.slope_range ||
               (line.slope + line.rounding() >= options_.slope_range->low / fine_.slope_unit() &&
                line.slope - line.rounding() <= options_.slope_range->high / fine_.slope_unit());
    }

    [[nodiscard]] Reason verdict(const Estimate& line) const {
        if (!is_in_slope_range(line)) return reason::out_of_range;
        if (line.probability > 0.5) return nullptr;
        if (line.consensus.probability() > 0.5) return reason::wanders;
        if (line.consensus.weight == 0) return reason::too_few_points;
        if (std::abs(line.slope) < 2 * line.slope_error.typical_error() &&
            line.slope_error.shares.front() > 0.5)
            return reason::level;
        return line.consensus.place ? reason::vague_tangent
                                    : weights_.reason_against(line.consensus.bins);
    }

    /// With the line that it lies in or, if there is none, with the runs about its middle.
    [[nodiscard]] Candidate with_line(const Region& peak) const {
        std::optional<Candidate> off;
        for (const Estimate& line : lines_) {
            if (!lies_in(peak, line)) continue;
            if (has_slope_of(peak, line)) return {line, peak, verdict(line)};
            off = {line, peak, is_in_slope_range(line) ? reason::off_the_line : verdict(line)};
        }
        if (off) return *off;
        const std::vector<Bin>& bins = weights_.bins();
        const double middle = middle_of(peak);
        std::size_t step = 0;
        while (step + 2 < bins.size() && bins[step + 1].extent.high <= middle) ++step;
        Span room{step, std::min(step + 2, bins.size())};
        for (const Span gap : free_)
            if (gap.begin <= step && step + 1 < gap.end) room = gap;
        const Estimate line = line_of(weights_.consensus({room, leading_}, step));
        return {line, peak, verdict(line)};
    }

    [[nodiscard]] CurveView points_of(const Estimate& line) const {
        return curve_.view().slice(points_within(curve_.view(), fine_.x_range(line.reach)));
    }

    /// The peak that lies in the line, or else that of one ensemble over its reach.
    [[nodiscard]] Region peak_of(const Estimate& line, const std::vector<Region>& peaks) const {
        for (const Region& peak : peaks)
            if (lies_in(peak, line) && has_slope_of(peak, line)) return peak;
        Plan plan = curve_.plan;
        plan.slope_range.reset();
        plan.skip_flat = plan.even_in_x = false;
        plan.max_endpoints = tuning::reach_endpoints;
        plan.min_span = 1;
        plan.min_width = 0.5;  // so that no quiet part outvotes the rest
        Region bare;
        bare.slope = bare.mode = line.slope * fine_.slope_unit();
        bare.x_left = fine_.x_range(line.reach).low;
        bare.x_right = fine_.x_range(line.reach).high;
        return highest_peak(points_of(line), plan, team_).value_or(bare);
    }

    /// A region for each line, and then for each peak that lies in none.
    void list_lines(const std::vector<Region>& peaks) {
        std::vector<Estimate> listed = lines_;
        if (best_guess_) listed.insert(listed.begin(), *best_guess_);
        listed.erase(std::remove_if(listed.begin(), listed.end(),
                                    [&](const Estimate& line) { return !is_in_slope_range(line); }),
                     listed.end());
        for (const Estimate& line : listed)
            candidates_.push_back({line, peak_of(line, peaks), verdict(line), true});
        for (const Region& peak : peaks) {
            if (std::none_of(listed.begin(), listed.end(),
                             [&](const Estimate& line) { return lies_in(peak, line); }))
                candidates_.push_back(with_line(peak));
        }
    }

    /// A region for each peak. A quiet plateau can take so much of the weight that a sloped line
    /// makes none, and then the standard convention fits that line's points alone.
    void list_peaks(const std::vector<Region>& peaks, Notes& notes) {
        for (const Region& peak : peaks) candidates_.push_back(with_line(peak));
        if (count_sloped() > 0 ||
            std::none_of(candidates_.begin(), candidates_.end(),
                         [](const Candidate& each) { return each.line.plateau; }))
            return;
        const auto line = std::find_if(lines_.begin(), lines_.end(),
                                       [](const Estimate& each) { return !each.plateau; });
        if (line == lines_.end()) return;
        Plan plan = curve_.plan;
        if (plan.max_endpoints == 0) plan.max_endpoints = 4 * tuning::first_endpoints;
        const std::optional<Region> peak = highest_peak(points_of(*line), plan, team_);
        if (!peak) return;
        Candidate alone = with_line(*peak);
        if (!alone.sloped()) return;
        candidates_.push_back(std::move(alone));
        const Range reach = fine_.x_range(line->reach);
        notes.push_back(note::fitted_without_plateau(reach.low, reach.high));
    }

    [[nodiscard]] std::ptrdiff_t count_sloped() const {
        return std::count_if(candidates_.begin(), candidates_.end(),
                             [](const Candidate& each) { return each.sloped(); });
    }

    /// Lower is better.
    [[nodiscard]] double preference_for(const Estimate& line) const {
        const Range x{fine_.bins[line.reach.begin].x, fine_.bins[line.reach.end - 1].x};
        switch (options_.prefer) {
            case Prefer::first:
                return x.low + x.high;
            case Prefer::last:
                return -x.low - x.high;
            case Prefer::steepest:
                return 2 * line.slope_error.typical_error() - std::abs(line.slope);
            case Prefer::longest:
                return -std::round(1e6 * (x.high - x.low));
            case Prefer::best:
                break;
        }
        return 0;
    }

    /// Credible regions first, plateaus last among them, and otherwise as `prefer` says. Ties keep
    /// the order in which the weights found them, or in the other conventions that of height.
    void rank() {
        if (options_.convention == Convention::published && options_.prefer == Prefer::best) return;
        const auto key = [&](const Candidate& each) {
            return std::tuple{!each.credible(), each.line.plateau,
                              each.credible() ? preference_for(each.line) : 0};
        };
        std::stable_sort(candidates_.begin(), candidates_.end(),
                         [&](const Candidate& a, const Candidate& b) { return key(a) < key(b); });
    }

    const Prepared& curve_;
    const FineBins& fine_;
    const Options& options_;
    Team& team_;
    Weights weights_;
    bool adaptive_;
    std::vector<Estimate> lines_;         // the credible ones, in the order found
    std::optional<Estimate> best_guess_;  // if none of them is sloped
    std::optional<Range> plateau_;
    std::vector<Span> free_;
    bool leading_ = true;
    std::vector<Candidate> candidates_;
};

}  // namespace

std::vector<Region> choose_regions(const Prepared& curve, const Options& options,
                                   const std::vector<Region>& peaks, Notes& notes, Team& team) {
    // The other conventions have no region without a peak, so there `prefer` only ranks.
    const bool asks_for_a_place = options.convention == Convention::adaptive &&
                                  options.prefer != Prefer::best &&
                                  options.prefer != Prefer::longest;
    Chooser chooser(curve, options, asks_for_a_place ? options.prefer : Prefer::best, team);
    if (asks_for_a_place && !chooser.has_sloped_line()) {
        // Nothing is straight there, so the nearest of the other regions leads.
        Chooser unasked(curve, options, Prefer::best, team);
        if (unasked.has_sloped_line()) return unasked.choose(peaks, notes);
    }
    return chooser.choose(peaks, notes);
}

}  // namespace scaling_regions::detail
