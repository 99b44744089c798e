// The method on one curve, as rounds of tasks: sweep all fits, bin their slopes, find each peak's
// members.
#pragma once

#include <cstdint>
#include <vector>

#include "ensemble/slope_density.hpp"

namespace scaling_regions::detail {

class Analysis {
public:
    /// The curve must outlive it.
    Analysis(CurveView curve, const Plan& options, Team& team);

    [[nodiscard]] const Tiling& tiling() const { return tiling_; }
    /// Of this round; none once the analysis is complete.
    [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }
    /// Takes the sums of the next task in order. After a round's last, the next round begins.
    void absorb(std::vector<double> sums);
    [[nodiscard]] std::size_t absorbed() const { return absorbed_; }

    /// Once complete: highest peak first, in the caller's units, with no verdict yet.
    Result& result() { return result_; }
    [[nodiscard]] const Result& result() const { return result_; }
    /// One for each region, in scaled slopes.
    [[nodiscard]] const std::vector<Peak>& peaks() const { return slopes_.peaks; }
    [[nodiscard]] const Summary& total() const { return table_.total(); }

    /// Computes and absorbs all that is left, on this thread.
    void run(Team& team);

private:
    enum class Stage : std::uint8_t { sweep, histogram, members, complete };

    /// A question about the fits of one peak, or of the whole ensemble.
    struct Query {
        enum class Goal : std::uint8_t { ensemble_ends, region, right_end };
        Goal goal;
        std::size_t region;
        Window window;
    };

    void next_round();
    void start_histogram();
    void read_histogram();
    void start_members();
    void read_members(Query query, const Members& members);
    void read_ensemble_ends(const EndWeights& ends);
    void finish();

    Plan options_;
    Tiling tiling_;
    CellTable table_;
    Stage stage_ = Stage::sweep;
    std::vector<Task> tasks_;
    std::size_t absorbed_ = 0;
    SlopePlan plan_{};
    std::vector<double> bin_sums_;
    SlopeDensity slopes_;
    std::vector<Query> queries_;
    std::size_t answered_ = 0;
    std::vector<Members> members_;
    Result result_;
};

}  // namespace scaling_regions::detail
