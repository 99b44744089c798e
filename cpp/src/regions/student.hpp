// Student's t distribution, and mixtures of it.
#pragma once

#include <cstddef>

namespace scaling_regions::detail {

/// The h at which |t| * error < h has probability `confidence`, if the error is `errors[i]` with
/// probability `shares[i]`.
double mixed_half_width(const double* shares, const double* errors, std::size_t count, int degrees,
                        double confidence);

}  // namespace scaling_regions::detail
