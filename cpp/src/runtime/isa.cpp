#include "runtime/isa.hpp"

#include <cstdlib>
#include <string_view>

#include "runtime/text.hpp"

namespace scaling_regions::detail {

Isa choose_isa() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): only a host that calls setenv meanwhile can race it.
    const char* setting = std::getenv("SCALING_REGIONS_ISA");
    const std::string_view wanted = setting == nullptr ? "" : setting;
    if (wanted == "portable") return Isa::portable;
    if (!wanted.empty() && wanted != "avx2") {
        refuse("SCALING_REGIONS_ISA is '{}': set it to 'portable' or 'avx2', or unset it", wanted);
    }
#ifdef SR_HAVE_AVX2
    if (wanted.empty() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return Isa::avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Isa::avx2;
#endif
    return Isa::portable;
}

}  // namespace scaling_regions::detail
