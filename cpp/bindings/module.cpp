#include "convert.hpp"
#include "runtime/isa.hpp"

PYBIND11_MODULE(_core, module) {
    namespace detail = scaling_regions::detail;
    // pybind11 gives up the GIL when it first looks up NumPy, which is no job for a daemon thread.
    pybind11::dtype::of<double>();
    module.def("isa", [] {
        return std::array{"portable", "avx2", "avx512"}.at(static_cast<int>(detail::choose_isa()));
    });
    module.def("resolve_threads", &detail::resolve_threads);
    module.def("option", &detail::option);
    module.def("spell_options_as_flags", &detail::spell_options_as_flags);
    scaling_regions::bindings::bind_fit(module);
    scaling_regions::bindings::bind_models(module);
    scaling_regions::bindings::bind_dynamics(module);
    scaling_regions::bindings::bind_text(module);
}
