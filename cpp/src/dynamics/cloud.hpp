// Points in several dimensions, and the kernel that measures them.
#pragma once

#include <cstddef>

#include "dynamics/kernel.hpp"

namespace scaling_regions::detail {

/// Finite points that someone else owns. With strides, the delay vectors of a series need no copy.
struct Cloud {
    const double* data;
    std::size_t size, dimension;
    std::ptrdiff_t point_stride, axis_stride;

    [[nodiscard]] double at(std::size_t point, std::size_t axis) const {
        return data[static_cast<std::ptrdiff_t>(point) * point_stride +
                    static_cast<std::ptrdiff_t>(axis) * axis_stride];
    }
};

inline DynamicsKernel choose_dynamics_kernel() { return SR_FOR_THIS_CPU(dynamics_kernel)(); }

}  // namespace scaling_regions::detail
