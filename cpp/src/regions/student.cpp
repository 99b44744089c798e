#include "regions/student.hpp"

#include <algorithm>
#include <cmath>

namespace scaling_regions::detail {

namespace {

struct Central {
    double probability;  // that |T| < t
    double rate;         // its derivative by ln t
};

/// The finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4.
Central central(double t, int degrees) {
    const double cosine_squared = degrees / (degrees + t * t);
    const double cosine = std::sqrt(cosine_squared);
    const double sine = t * cosine / std::sqrt(degrees);
    const bool odd = degrees % 2 == 1;
    double term = odd ? cosine : 1;
    double sum = 0;
    for (int k = odd ? 3 : 2; k <= degrees; k += 2) {
        sum += term;
        term *= cosine_squared * ((k - 1.0) / k);
    }
    constexpr double two_over_pi = 0.6366197723675814;
    const double rate = degrees * term * sine;
    if (!odd) return {sine * sum, rate};
    return {two_over_pi * (std::atan2(sine, cosine) + sine * sum), two_over_pi * rate};
}

}  // namespace

double mixed_half_width(const double* shares, const double* errors, std::size_t count, int degrees,
                        double confidence) {
    constexpr double negligible = 1e-3;  // of the probability outside the interval
    double width = 0;
    for (std::size_t i = 0; i < count; ++i) width += 2 * shares[i] * errors[i];
    if (!(width > 0)) return 0;
    // Newton's method on the logarithms, in which the tail of t is nearly straight.
    for (int step = 0; step < 100; ++step) {
        double outside = 0;
        double rate = 0;
        for (std::size_t i = 0; i < count; ++i) {
            if (shares[i] < negligible * (1 - confidence)) continue;
            const Central part = central(width / errors[i], degrees);
            outside += shares[i] * (1 - part.probability);
            rate += shares[i] * part.rate;
        }
        outside = std::max(outside, 1e-17);
        const double move = std::log(outside / (1 - confidence)) * outside / std::max(rate, 1e-300);
        const double stride = 1 / (1 + 0.1 * step);
        width *= std::exp(std::clamp(move, -stride, stride));
        if (std::abs(move) < 1e-3) break;
    }
    return width;
}

}  // namespace scaling_regions::detail
