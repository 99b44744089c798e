// The weight of one fit, in scaled coordinates and up to a common factor.
#pragma once

#include <cstdint>

#include "ensemble/segment.hpp"
#include "runtime/power.hpp"

namespace scaling_regions::detail {

struct Weighting {
    enum class Form : std::uint8_t { inverse_square, inverse, general };
    Form form;  // the first two have length_power 1 and need no pow
    bool published;
    double length_power, error_power;
    double error_floor;
    // length = hypot(run, rise * slope) * dx, where the larger of run and rise is 1.
    double run, rise;
    bool in_order = true;  // of x, either way
};

template <class T>
static inline T squared_error(const Weighting& weighting, const SegmentOf<T>& fit) {
    const T variance = fit.sse / (fit.count - 1.0);
    if (!weighting.published) return variance + weighting.error_floor * weighting.error_floor;
    const T error = root(variance) + weighting.error_floor;
    return error * error;
}

template <class T>
[[gnu::always_inline]] static inline T weigh(const Weighting& weighting, const SegmentOf<T>& fit,
                                             T dx) {
    const T rise = weighting.rise * fit.slope;
    const T length_squared = mul_add(rise, rise, splat<T>(weighting.run * weighting.run)) * dx * dx;
    if (weighting.form == Weighting::Form::inverse_square && !weighting.published) {
        // One division fewer than the formula below.
        const T degrees = fit.count - 1.0;
        const T floor = splat<T>(weighting.error_floor * weighting.error_floor);
        return root(length_squared) * degrees / mul_add(degrees, floor, fit.sse);
    }
    const T error_squared = squared_error(weighting, fit);
    if (weighting.form == Weighting::Form::inverse_square) {
        return root(length_squared) / error_squared;
    }
    if (weighting.form == Weighting::Form::inverse) return root(length_squared / error_squared);
    return powers(length_squared, weighting.length_power / 2, error_squared,
                  -weighting.error_power / 2);
}

}  // namespace scaling_regions::detail
