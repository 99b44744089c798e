// The size of the point-to-point noise along a curve.
#pragma once

#include <vector>

#include "prepare/points.hpp"

namespace scaling_regions::detail {

/// A run of points with one variance, in units of `Noise::unit` squared.
struct NoiseLevel {
    Span points;
    double variance;
};

struct Noise {
    double unit;  // the range of y
    std::vector<NoiseLevel> levels;
    /// Whether the levels measure noise. On a smooth curve they measure its bends.
    bool rough;
    /// Points far from the line through their neighbours: outliers, or changepoints.
    std::vector<std::size_t> suspects;
};

struct NeighbourDistance {
    double distance;  // of a point from the line through the one before it and the one after
    double square;    // scaled to estimate the point's variance
};

inline NeighbourDistance neighbour_distance(const double* x, const double* y, double per_unit) {
    const double width = x[1] - x[-1];
    const double share = width != 0 ? (x[0] - x[-1]) / width : 0.5;
    const double distance = (y[0] - y[-1] - share * (y[1] - y[-1])) * per_unit;
    return {distance, distance * distance / (2 - 2 * share * (1 - share))};
}

/// From each point's distance to the line through its two neighbours (Gasser, Sroka and
/// Jennen-Steinmetz, Biometrika 73, 625, 1986). The points must be sorted.
Noise estimate_noise(const Points& points, Team& team);

}  // namespace scaling_regions::detail
