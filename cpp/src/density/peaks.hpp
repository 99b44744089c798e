// Reading a density on an even grid: its mode, its areas and its peaks.
#pragma once

#include <vector>

#include "scaling_regions/scaling_regions.hpp"

namespace scaling_regions::detail {

struct Peak {
    double position;
    double height;
    Range fwhm;
    double area;       // inside the FWHM
    bool clipped_low;  // the range ended before the density fell to half
    bool clipped_high;
};

double mode_of(const Density& density);
double area_under(const Density& density);

/// The maxima with a prominence of at least 5% of the highest, highest first.
std::vector<Peak> find_peaks(const Density& density);

/// One Newton step on the sample itself, which removes the grid's error from a maximum.
double polish_maximum(const Sample& sample, double bandwidth, double position);

}  // namespace scaling_regions::detail
