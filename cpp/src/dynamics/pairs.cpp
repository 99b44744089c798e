#include "dynamics/pairs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <mutex>
#include <numeric>

#include "dynamics/kd_tree.hpp"
#include "runtime/scratch.hpp"

namespace scaling_regions::detail {

namespace {

constexpr std::size_t rows_per_task = 64;
// Their pairs with one task's rows fit a 32-bit tally.
constexpr std::size_t strips_per_flush = 1U << 16U;

class RadiusTable {
public:
    explicit RadiusTable(std::vector<double> radii) : radii_(std::move(radii)) {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        constexpr std::int64_t most_keys = 32768;
        // Beyond the radii, so that the many distances outside them share no key with one.
        index_.lowest = radii_.front() / 2;
        index_.highest = 2 * radii_.back();
        radii_.push_back(infinity);
        while (key(index_.highest) - key(index_.lowest) >= most_keys) ++index_.shift;
        index_.first_key = key(index_.lowest);
        int candidate = 0;
        for (std::int64_t k = index_.first_key; k <= key(index_.highest); ++k) {
            while (key(radii_[candidate]) < k) ++candidate;
            const bool holds_one = key(radii_[candidate]) == k;
            first_candidate_.push_back(
                static_cast<std::int16_t>(holds_one ? -1 - 2 * candidate : 2 * candidate));
        }
    }

    [[nodiscard]] RadiusIndex index() const {
        RadiusIndex index = index_;
        index.radii = radii_.data();
        index.first_candidate = first_candidate_.data();
        return index;
    }

private:
    [[nodiscard]] std::int64_t key(double value) const {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return static_cast<std::int64_t>(bits >> index_.shift);
    }

    std::vector<double> radii_;
    std::vector<std::int16_t> first_candidate_;
    RadiusIndex index_{};
};

/// The points, one axis after another, each aligned and with room for the kernel to read past it.
struct Axes {
    std::size_t stride;
    Scratch<double> values;

    explicit Axes(const PairQuery& query)
        : stride((query.times.size() / strip_step + 2) * strip_step),
          values(query.cloud.dimension * stride) {
        for (std::size_t axis = 0; axis < query.cloud.dimension; ++axis) {
            for (std::size_t i = 0; i < stride; ++i) {
                values.data()[axis * stride + i] =
                    i < query.times.size() ? query.cloud.at(query.times[i], axis) : 0;
            }
        }
    }
};

std::size_t block_of(const PairQuery& query, std::int64_t time) {
    return std::upper_bound(query.blocks.begin(), query.blocks.end(), time) - query.blocks.begin() -
           1;
}

/// Points `first` to `end` of the query's, all in one block.
struct Run {
    std::size_t first, end, block;
};

std::vector<Run> runs_of(const PairQuery& query, std::size_t longest) {
    std::vector<Run> runs;
    for (std::size_t i = 0; i < query.times.size(); ++i) {
        const std::size_t block = block_of(query, query.times[i]);
        if (runs.empty() || runs.back().block != block || i - runs.back().first == longest)
            runs.push_back({i, i, block});
        ++runs.back().end;
    }
    return runs;
}

/// From counts between radii to counts within them.
void accumulate_rows(Counts& counts, std::size_t radii) {
    for (std::size_t first = 0; first < counts.size(); first += radii)
        std::partial_sum(&counts[first], &counts[first] + radii, &counts[first]);
}

/// Tallies of the pairs between two runs, for each number of axes from `lowest`.
class RunTallies {
public:
    RunTallies(const PairQuery& query, std::size_t lowest)
        : query_(query),
          lowest_(lowest),
          row_size_((query.radii.size() + 1) * tallies_per_radius),
          tallies_((query.cloud.dimension - lowest + 1) * row_size_) {}

    void add(const Axes& axes, const RadiusIndex& index, std::size_t point, std::size_t begin,
             std::size_t end) {
        for (std::size_t done = 0, used = lowest_; used <= query_.cloud.dimension; done = used++) {
            const double* axis = axes.values.data() + done * axes.stride;
            kernel_.tally({axis + point, axis + begin, used - done, axes.stride, end - begin},
                          done == 0, distance_.data(), index,
                          &tallies_[(used - lowest_) * row_size_]);
        }
    }

    void move_to(Counts& counts, std::size_t block, std::size_t other) {
        const std::size_t radii = query_.radii.size();
        for (std::size_t row = 0; row * row_size_ < tallies_.size(); ++row) {
            std::int64_t* by_block = &counts[row * query_.blocks.size() * radii];
            for (std::size_t bin = 0; bin < radii; ++bin) {
                const std::uint32_t* lanes = &tallies_[row * row_size_ + bin * tallies_per_radius];
                const auto sum = std::accumulate(lanes, lanes + tallies_per_radius, std::int64_t{});
                by_block[block * radii + bin] += sum;
                by_block[other * radii + bin] += sum;
            }
        }
        std::fill(tallies_.begin(), tallies_.end(), 0);
    }

private:
    const PairQuery& query_;
    DynamicsKernel kernel_ = choose_dynamics_kernel();
    std::size_t lowest_, row_size_;
    std::vector<std::uint32_t> tallies_;
    alignas(64) std::array<double, largest_strip> distance_{};
};

}  // namespace

Counts count_pairs(const PairQuery& query, std::size_t lowest, Team& team) {
    const RadiusTable table(query.radii);
    const RadiusIndex index = table.index();
    const Axes axes(query);
    const Counts& times = query.times;
    const std::size_t n = times.size();
    const std::vector<Run> tasks = runs_of(query, rows_per_task);
    const std::vector<Run> strips = runs_of(query, largest_strip);
    Counts counts((query.cloud.dimension - lowest + 1) * query.blocks.size() * query.radii.size());
    std::mutex adding;
    team.for_each(tasks.size(), [&](std::size_t task) {
        const auto [first, last, block] = tasks[task];
        std::array<std::size_t, rows_per_task> partner{};
        for (std::size_t i = first; i < last; ++i) {
            partner[i - first] =
                std::upper_bound(times.begin(), times.end(), times[i] + query.theiler) -
                times.begin();
        }
        RunTallies tallies(query, lowest);
        for (std::size_t k = 0; k < strips.size(); ++k) {
            const Run& strip = strips[k];
            if (strip.end <= partner[0]) continue;
            team.checkpoint();
            for (std::size_t i = first; i < last && partner[i - first] < strip.end; ++i)
                tallies.add(axes, index, i, std::max(strip.first, partner[i - first]), strip.end);
            if (k + 1 < strips.size() && strips[k + 1].block == strip.block &&
                (k + 1) % strips_per_flush != 0)
                continue;
            const std::scoped_lock lock(adding);
            tallies.move_to(counts, block, strip.block);
        }
        team.advance(static_cast<double>((last - first) * (2 * n - first - last)) /
                     static_cast<double>(n * n));
    });
    accumulate_rows(counts, query.radii.size());
    return counts;
}

std::vector<Counts> count_close_pairs(
    const PairQuery& query, const std::vector<std::pair<std::size_t, std::size_t>>& wanted,
    Team& team) {
    constexpr std::size_t leaves_per_task = 32;
    std::vector<Counts> all(wanted.size());
    std::vector<std::uint8_t> block_at(query.cloud.size);
    for (const std::int64_t time : query.times)
        block_at[time] = static_cast<std::uint8_t>(block_of(query, time));
    team.for_each(wanted.size(), [&](std::size_t turn) {
        // The highest dimensions take longest, so they start first.
        const std::size_t which = wanted.size() - 1 - turn;
        Cloud cloud = query.cloud;
        cloud.dimension = wanted[which].first;
        const KdTree tree(cloud, query.times, team);
        const double* radii = query.radii.data();
        Counts& counts = all[which];
        const std::size_t bins = wanted[which].second;
        counts.resize(query.blocks.size() * bins);
        std::mutex adding;
        const std::size_t tasks = (tree.leaves() + leaves_per_task - 1) / leaves_per_task;
        team.for_each(tasks, [&](std::size_t task) {
            Counts tallies(counts.size());
            const KdTree::Found found = [&](double distance, std::int64_t time,
                                            std::int64_t other) {
                const std::size_t bin = std::lower_bound(radii, radii + bins, distance) - radii;
                ++tallies[block_at[time] * bins + bin];
                ++tallies[block_at[other] * bins + bin];
            };
            for (std::size_t leaf = task * leaves_per_task;
                 leaf < std::min((task + 1) * leaves_per_task, tree.leaves()); ++leaf) {
                team.checkpoint();
                tree.close_pairs(leaf, radii[bins - 1], query.theiler, found);
            }
            team.advance(1 / static_cast<double>(tasks * wanted.size()));
            const std::scoped_lock lock(adding);
            for (std::size_t bin = 0; bin < counts.size(); ++bin) counts[bin] += tallies[bin];
        });
        accumulate_rows(counts, bins);
    });
    return all;
}

}  // namespace scaling_regions::detail
