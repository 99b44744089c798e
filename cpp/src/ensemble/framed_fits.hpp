// The fits of a tile that has a frame, one vector of rows at a time.
//
// That vector against every column is a strip. A strip takes two loops. One would chain the
// divisions and the square root, and the CPU cannot overlap enough iterations that long.
#pragma once

#include "ensemble/kernel.hpp"
#include "runtime/lanes.hpp"

namespace scaling_regions::detail::SR_ISA {

/// One vector of rows against every column, halfway to their weights.
struct Strip {
    Floats delta[largest_side];
    Floats precision[largest_side];  // 1 / error², or 0 for a pair that is no interval
};

/// Second moments about a fit's own centroid, times its count.
template <class V>
struct Centred {
    V n, uu, uv, vv;
};

template <class V, class Column>
[[gnu::always_inline]] static inline Moments<V> rows_at(const Moments<Column>& sums,
                                                        std::size_t row) {
    return {load<V>(sums.n + row),  load<V>(sums.u + row),  load<V>(sums.v + row),
            load<V>(sums.uu + row), load<V>(sums.uv + row), load<V>(sums.vv + row)};
}

template <class V, class Column>
[[gnu::always_inline]] static inline Centred<V> centred(const Moments<V>& head,
                                                        const Moments<Column>& tails,
                                                        std::size_t column) {
    const V n = head.n + tails.n[column];
    const V u = head.u + tails.u[column];
    const V v = head.v + tails.v[column];
    return {n, mul_sub(u, u, n * (head.uu + tails.uu[column])),
            mul_sub(u, v, n * (head.uv + tails.uv[column])),
            mul_sub(v, v, n * (head.vv + tails.vv[column]))};
}

/// It is n * uu times the sum of squared residuals.
template <class V>
[[gnu::always_inline]] static inline V determinant(const Centred<V>& fit) {
    return mul_sub(fit.uv, fit.uv, fit.vv * fit.uu);
}

/// `row` counts from the start of the frame.
static inline void fit_lines(const Frame& frame, const Tile& tile, std::size_t row, Strip& strip) {
    const std::size_t columns = tile.columns;
    const std::size_t origin = tile.column;
    const float one_point = frame.one_point;
    const auto finish = [&](std::size_t column, Floats n, Floats uu, Floats uv, Floats rest) {
        strip.delta[column] = uv / uu;
        strip.precision[column] = quick_quotient(n * (n - one_point) * uu, rest);
    };
    if (frame.precision == Precision::single) {
        const auto head = rows_at<Floats>(frame.heads.sums, row);
        for (std::size_t column = 0; column < columns; ++column) {
            const auto fit = centred(head, frame.tails.sums, origin + column);
            finish(column, fit.n, fit.uu, fit.uv, determinant(fit));
        }
        return;
    }
    const auto head_n = load<Floats>(frame.heads.sums.n + row);
    const auto low_head = rows_at<Doubles>(frame.heads.double_sums, row);
    const auto high_head = rows_at<Doubles>(frame.heads.double_sums, row + double_lanes);
    for (std::size_t column = 0; column < columns; ++column) {
        const auto low = centred(low_head, frame.tails.double_sums, origin + column);
        const auto high = centred(high_head, frame.tails.double_sums, origin + column);
        finish(column, head_n + frame.tails.sums.n[origin + column], narrow(low.uu, high.uu),
               narrow(low.uv, high.uv), narrow(determinant(low), determinant(high)));
    }
}

/// Whether some pairs of a strip are no interval.
static inline bool is_ragged(const Frame& frame, const Tile& tile, std::size_t row) {
    return frame.first_right[row + float_lanes - 1] >
           frame.column_origin + static_cast<std::int32_t>(tile.column);
}

static inline void fit_strip(const Frame& frame, const Tile& tile, std::size_t row, Strip& strip) {
    const std::size_t columns = tile.columns;
    fit_lines(frame, tile, row, strip);
    for (std::size_t column = 0; column < columns && frame.added_error > 0; ++column) {
        const Floats damping = mul_add(quick_root(strip.precision[column]),
                                       splat<Floats>(frame.added_error), splat<Floats>(1.0F));
        strip.precision[column] = quick_quotient(strip.precision[column], damping * damping);
    }
    if (!is_ragged(frame, tile, row)) return;
    const Ints first = load<Ints>(frame.first_right + row) -
                       (frame.column_origin + static_cast<std::int32_t>(tile.column));
    for (std::size_t column = 0; column < columns; ++column) {
        strip.precision[column] =
            first <= static_cast<std::int32_t>(column) ? strip.precision[column] : 0;
    }
}

#if SR_VECTOR_BYTES == 64
/// The usual strip, with one estimate in place of its second division and its square root.
template <class Take>
[[gnu::always_inline]] static inline void for_each_usual_fit(const Frame& frame, const Tile& tile,
                                                             std::size_t row, Take take) {
    constexpr std::size_t ahead = 2;  // fits whose division is under way
    const auto head = rows_at<Floats>(frame.heads.sums, row);
    const auto head_end = load<Floats>(frame.heads.end + row);
    const auto rise = splat<Floats>(frame.rise);
    const auto rise_per_delta = splat<Floats>(frame.rise_per_delta);
    const auto run_squared = splat<Floats>(frame.run_squared);
    const auto half_point = splat<Floats>(frame.one_point / 2);
    const std::size_t origin = tile.column;
    const std::size_t columns = tile.columns;
    Floats deltas[ahead];
    Floats errors[ahead];
    Floats sizes[ahead];
    const auto begin_fit = [&](std::size_t column, std::size_t slot) {
        const auto fit = centred(head, frame.tails.sums, origin + column);
        deltas[slot] = fit.uv / fit.uu;
        errors[slot] = mul_sub(fit.uv, deltas[slot], fit.vv);
        sizes[slot] = mul_sub(fit.n, splat<Floats>(0.5F), half_point) * fit.n *
                      (frame.tails.end[origin + column] - head_end);
    };
    const auto end_fit = [&](std::size_t column, std::size_t slot) {
        const Floats slope = mul_add(deltas[slot], rise_per_delta, rise);
        take(column, deltas[slot],
             scaled_root_over(mul_add(slope, slope, run_squared), errors[slot], sizes[slot]));
    };
#pragma GCC unroll 4
    for (std::size_t slot = 0; slot < ahead; ++slot) begin_fit(slot, slot);
    for (std::size_t first = ahead; first < columns; first += ahead) {
#pragma GCC unroll 4
        for (std::size_t slot = 0; slot < ahead; ++slot) {
            end_fit(first - ahead + slot, slot);
            begin_fit(first + slot, slot);
        }
    }
#pragma GCC unroll 4
    for (std::size_t slot = 0; slot < ahead; ++slot) end_fit(columns - ahead + slot, slot);
}
#endif

/// Calls `take(column, delta, weight)`. A strip that is not `Ragged` has only intervals.
template <bool Ragged, class Take>
[[gnu::always_inline]] static inline void for_each_fit(const Frame& frame, const Tile& tile,
                                                       std::size_t row, Take take) {
#if SR_VECTOR_BYTES == 64
    if (!Ragged && frame.precision == Precision::single && tile.columns == tile.rows &&
        frame.weighting->form == Weighting::Form::inverse_square && frame.added_error == 0) {
        for_each_usual_fit(frame, tile, row, take);
        return;
    }
#endif
    Strip strip;
    fit_strip(frame, tile, row, strip);
    const std::size_t columns = tile.columns;
    const float* tail_end = frame.tails.end + tile.column;
    const auto head_end = load<Floats>(frame.heads.end + row);
    const auto rise = splat<Floats>(frame.rise);
    const auto rise_per_delta = splat<Floats>(frame.rise_per_delta);
    const auto run_squared = splat<Floats>(frame.run_squared);
    const auto each = [&](auto weigh_one) {
        for (std::size_t column = 0; column < columns; ++column) {
            const Floats delta = strip.delta[column];
            const Floats slope = mul_add(delta, rise_per_delta, rise);
            take(column, delta,
                 weigh_one(mul_add(slope, slope, run_squared), strip.precision[column],
                           tail_end[column] - head_end));
        }
    };
    if (frame.weighting->form == Weighting::Form::inverse_square) {
        each([](Floats stretch, Floats precision, Floats width) {
            return quick_root(stretch) * (width * precision);
        });
    } else if (frame.weighting->form == Weighting::Form::inverse) {
        each([](Floats stretch, Floats precision, Floats width) {
            return precision > 0 ? quick_root(stretch * precision) * width : 0;
        });
    } else {
        const auto of_length = static_cast<float>(frame.weighting->length_power / 2);
        const auto of_precision = static_cast<float>(frame.weighting->error_power / 2);
        // Three short loops, for the same reason.
        Floats exponent[largest_side];
        for (std::size_t column = 0; column < columns; ++column) {
            const Floats slope = mul_add(strip.delta[column], rise_per_delta, rise);
            const Floats width = tail_end[column] - head_end;
            exponent[column] = mul_add(slope, slope, run_squared) * width * width;
        }
#pragma GCC unroll 2
        for (std::size_t column = 0; column < columns; ++column) {
            exponent[column] = mul_add(log_two(exponent[column]), splat<Floats>(of_length),
                                       log_two(strip.precision[column]) * of_precision);
        }
        for (std::size_t column = 0; column < columns; ++column) {
            const Floats weight = two_to(exponent[column]);
            const Floats of_interval = strip.precision[column] > 0 ? weight : 0;
            take(column, strip.delta[column], Ragged ? of_interval : weight);
        }
    }
}

}  // namespace scaling_regions::detail::SR_ISA
