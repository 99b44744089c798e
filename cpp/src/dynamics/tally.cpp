// Compiled once for each instruction set, into the namespace SR_ISA.
#include "dynamics/tally.hpp"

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

}  // namespace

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

}  // namespace scaling_regions::detail::SR_ISA
