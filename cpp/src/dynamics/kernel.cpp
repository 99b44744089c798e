// Compiled once for each instruction set, into the namespace SR_ISA.
#include "dynamics/kernel.hpp"

#include "runtime/simd.hpp"

namespace scaling_regions::detail::SR_ISA {

namespace {

using Bits = std::uint64_t __attribute__((vector_size(sizeof(Doubles))));

void find_keys(const PairStrip& strip, bool fresh, double* __restrict distance,
               const RadiusIndex& index, std::uint64_t* __restrict keys) {
    constexpr std::size_t vectors = 4;
    constexpr std::uint64_t all_but_sign = ~std::uint64_t{0} >> 1U;
    const RadiusIndex at = index;
    for (std::size_t i = 0; i < strip.count; i += vectors * double_lanes) {
        Doubles widest[vectors];
#pragma GCC unroll 8
        for (std::size_t v = 0; v < vectors; ++v)
            widest[v] = fresh ? Doubles{} : load<Doubles>(distance + i + v * double_lanes);
        for (std::size_t axis = 0; axis < strip.axes; ++axis) {
            const double centre = strip.centre[axis * strip.stride];
            const double* others = strip.others + axis * strip.stride + i;
#pragma GCC unroll 8
            for (std::size_t v = 0; v < vectors; ++v) {
                const Doubles gap = centre - load<Doubles>(others + v * double_lanes);
                const Bits size = load<Bits>(&gap) & all_but_sign;
                widest[v] = greater(widest[v], load<Doubles>(&size));
            }
        }
#pragma GCC unroll 8
        for (std::size_t v = 0; v < vectors; ++v) {
            const Doubles held =
                lesser(greater(widest[v], splat<Doubles>(at.lowest)), splat<Doubles>(at.highest));
            store(distance + i + v * double_lanes, widest[v]);
            store(keys + i + v * double_lanes,
                  (load<Bits>(&held) >> at.shift) - static_cast<std::uint64_t>(at.first_key));
        }
    }
}

void tally(const PairStrip& strip, bool fresh, double* distance, const RadiusIndex& index,
           std::uint32_t* __restrict tallies) {
    alignas(Bits) std::uint64_t keys[largest_strip];
    find_keys(strip, fresh, distance, index, keys);
    const std::int16_t* candidates = index.first_candidate;
    const auto count_one = [&](std::size_t i, std::size_t lane) {
        std::ptrdiff_t place = candidates[keys[i]];
        // Few keys hold a radius, so this is well predicted.
        if (__builtin_expect(static_cast<long>(place < 0), 0) != 0) {
            place = -1 - place;
            while (distance[i] > index.radii[place / 2]) place += 2;
        }
        ++tallies[tallies_per_radius / 2 * place + lane];
    };
    const std::size_t count = strip.count;
    std::size_t i = 0;
    for (; i + 2 * tallies_per_radius <= count; i += 2 * tallies_per_radius) {
#pragma GCC unroll 8
        for (std::size_t k = 0; k < 2 * tallies_per_radius; ++k)
            count_one(i + k, k % tallies_per_radius);
    }
    for (; i < count; ++i) count_one(i, 0);
}

constexpr std::size_t leaf_vectors = largest_leaf / double_lanes;

/// How far each point of the leaf lies outside a box. A point is a box whose lows are its highs.
inline void distances_to_box(const Leaf& leaf, std::size_t dimension, const double* low,
                             const double* high, std::size_t stride, Doubles* distance) {
    for (std::size_t v = 0; v < leaf_vectors; ++v) distance[v] = Doubles{};
    for (std::size_t axis = 0; axis < dimension; ++axis) {
        for (std::size_t v = 0; v < leaf_vectors; ++v) {
            const auto at = load<Doubles>(leaf.coordinates + axis * leaf.size + v * double_lanes);
            distance[v] =
                greater(distance[v], greater(low[axis * stride] - at, at - high[axis * stride]));
        }
    }
}

/// A bit for each of the leaf's points that is within `radius`.
inline std::uint64_t within(const Doubles* distance, std::size_t size, double radius) {
    std::uint64_t mask = 0;
    for (std::size_t v = 0; v < leaf_vectors; ++v)
        mask |= lanes_at_most(distance[v], radius) << (v * double_lanes);
    return mask & ((std::uint64_t{1} << size) - 1);
}

std::size_t close_pairs(const Leaf& a, const Leaf& b, std::size_t dimension, double radius,
                        ClosePair* pairs) {
    Doubles distance[leaf_vectors];
    std::size_t count = 0;
    distances_to_box(a, dimension, b.box, b.box + dimension, 1, distance);
    for (std::uint64_t near = within(distance, a.size, radius); near != 0; near &= near - 1) {
        const auto i = static_cast<std::uint32_t>(__builtin_ctzll(near));
        distances_to_box(b, dimension, a.coordinates + i, a.coordinates + i, a.size, distance);
        std::uint64_t close = within(distance, b.size, radius);
        if (a.coordinates == b.coordinates) close &= ~std::uint64_t{1} << i;
        for (; close != 0; close &= close - 1) {
            const auto j = static_cast<std::uint32_t>(__builtin_ctzll(close));
            pairs[count++] = {i, j, distance[j / double_lanes][j % double_lanes]};
        }
    }
    return count;
}

// A block of sums stays in registers while all its terms are added.
constexpr std::size_t sum_vectors = 6;
static_assert(time_block % (sum_vectors * double_lanes) == 0);

template <class Term>
inline void add_terms(double* sum, std::size_t count, std::size_t terms, Term add_term) {
    for (std::size_t first = 0; first < count; first += sum_vectors * double_lanes) {
        Doubles block[sum_vectors];
#pragma GCC unroll 8
        for (std::size_t v = 0; v < sum_vectors; ++v)
            block[v] = load<Doubles>(sum + first + v * double_lanes);
        for (std::size_t term = 0; term < terms; ++term) {
#pragma GCC unroll 8
            for (std::size_t v = 0; v < sum_vectors; ++v)
                block[v] = add_term(block[v], term, first + v * double_lanes);
        }
#pragma GCC unroll 8
        for (std::size_t v = 0; v < sum_vectors; ++v)
            store(sum + first + v * double_lanes, block[v]);
    }
}

void add_squares(double* sum, std::size_t count, const double* own, const double* series,
                 const std::int64_t* others, std::size_t other_count) {
    add_terms(sum, count, other_count, [=](Doubles total, std::size_t other, std::size_t i) {
        const Doubles gap = load<Doubles>(own + i) - load<Doubles>(series + others[other] + i);
        return mul_add(gap, gap, total);
    });
}

void add_delayed(double* sum, std::size_t count, const double* terms, std::size_t axes,
                 std::size_t delay) {
    add_terms(sum, count, axes, [=](Doubles total, std::size_t axis, std::size_t i) {
        return total + load<Doubles>(terms + axis * delay + i);
    });
}

// `count` is a multiple of the vector width.
void multiply(const double* values, double factor, double floor, double* mantissa, double* exponent,
              double* used, std::size_t count) {
    constexpr std::uint64_t fraction_bits = (std::uint64_t{1} << 52U) - 1;
    constexpr std::uint64_t bits_of_one = std::uint64_t{1023} << 52U;
    // A small whole number in the last bits of 2^52 reads as 2^52 plus that number.
    constexpr std::uint64_t bits_of_two_to_52 = std::uint64_t{1023 + 52} << 52U;
    const auto one = splat<Doubles>(1.0);
    for (std::size_t i = 0; i < count; i += double_lanes) {
        const Doubles value = load<Doubles>(values + i) * factor;
        const Doubles product = load<Doubles>(mantissa + i) * (value > floor ? value : one);
        const auto bits = load<Bits>(&product);
        const Bits biased = (bits >> 52U) | bits_of_two_to_52;
        store(mantissa + i, (bits & fraction_bits) | bits_of_one);
        store(exponent + i,
              load<Doubles>(exponent + i) + (load<Doubles>(&biased) - (0x1p52 + 1023)));
        store(used + i, load<Doubles>(used + i) + (value > floor ? one : 0));
    }
}

void scan(const Scan& points, float* __restrict squares, float* __restrict least) {
    constexpr std::size_t vectors = scan_block / float_lanes;
    for (std::size_t first = 0; first < points.count; first += scan_block) {
        Floats sum[vectors];
        for (std::size_t v = 0; v < vectors; ++v)
            sum[v] = load<Floats>(points.barred + first + v * float_lanes);
        for (std::size_t axis = 0; axis < points.dimension; ++axis) {
            const float* at = points.coordinates + points.offsets[axis] + first;
            for (std::size_t v = 0; v < vectors; ++v) {
                const Floats gap = load<Floats>(at + v * float_lanes) - points.centre[axis];
                sum[v] += gap * gap;
            }
        }
        Floats lowest = sum[0];
        for (std::size_t v = 0; v < vectors; ++v) {
            store(squares + first + v * float_lanes, sum[v]);
            lowest = lesser(lowest, sum[v]);
        }
        least[first / scan_block] = lane_min(lowest);
    }
}

}  // namespace

DynamicsKernel dynamics_kernel() {
    return {tally, close_pairs, add_squares, add_delayed, multiply, scan};
}

}  // namespace scaling_regions::detail::SR_ISA
