#include "runtime/host_limits.hpp"

#include <algorithm>

#include "runtime/affinity.hpp"
#include "runtime/cpu_quota.hpp"
#include "runtime/text.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace scaling_regions::detail {

#ifdef _OPENMP
namespace {

/// A binding may pin the caller to one place, and means its team to have them all.
int cpu_count(const Affinity& callers) {
    int count = callers.count();
    if (omp_get_proc_bind() != omp_proc_bind_false) {
        count = 0;
        for (int place = 0; place < omp_get_num_places(); ++place)
            count += omp_get_place_num_procs(place);
    }
    return count > 0 ? count : omp_get_num_procs();
}

int allowed_threads(int requested, const Affinity& callers) {
    constexpr int always_granted = 64;  // more, and more than the CPUs, is taken for a mistake
    if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
    const int cpus = cpu_count(callers);
    if (requested > 0)
        return std::min({requested, omp_get_thread_limit(), std::max(cpus, always_granted)});
    if (omp_in_parallel() != 0) return 1;
    return std::min({omp_get_max_threads(), omp_get_thread_limit(), cpus, cpu_quota()});
}

}  // namespace
#endif

int resolve_threads(int requested) {
    if (requested < 0)
        refuse("{threads} is {}: give a positive number, or leave it at its default", requested);
#ifdef _OPENMP
    if (requested != 1) {
        const Affinity callers;
        const int threads = allowed_threads(requested, callers);
        callers.apply();  // LLVM's libomp binds a thread that only asks it a question
        return threads;
    }
#endif
    return 1;
}

}  // namespace scaling_regions::detail
