// The choice of instruction set, made for each call.
#pragma once

#include <cstdint>

namespace scaling_regions::detail {

enum class Isa : std::uint8_t { portable, avx2, avx512 };

/// The best that this build and CPU share, up to what SCALING_REGIONS_ISA names.
Isa choose_isa();

/// Declares the function that gives a kernel, once for each instruction set.
#define SR_DECLARE_KERNEL(declaration) \
    namespace portable {               \
    declaration;                       \
    }                                  \
    namespace avx2 {                   \
    declaration;                       \
    }                                  \
    namespace avx512 {                 \
    declaration;                       \
    }

/// Of the copies of a function that the build makes for each instruction set, the one to call.
/// The second is for those that are also built for AVX-512.
#ifdef SR_HAVE_AVX2
#define SR_FOR_THIS_CPU(name) (choose_isa() == Isa::portable ? portable::name : avx2::name)
#define SR_WIDEST_FOR_THIS_CPU(name) \
    (choose_isa() == Isa::avx512 ? avx512::name : SR_FOR_THIS_CPU(name))
#else
#define SR_FOR_THIS_CPU(name) (choose_isa(), portable::name)
#define SR_WIDEST_FOR_THIS_CPU(name) SR_FOR_THIS_CPU(name)
#endif

}  // namespace scaling_regions::detail
