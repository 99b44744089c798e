// What every binding needs: arrays in, arrays out, and a call that can be interrupted.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <memory>
#include <utility>
#include <vector>

#include "gil.hpp"
#include "notes/words.hpp"
#include "runtime/team.hpp"

namespace scaling_regions::bindings {
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
}

/// NumPy gives up the GIL while it copies an argument into shape.
template <>
struct pybind11::detail::type_caster<scaling_regions::bindings::Array>
    : pyobject_caster<scaling_regions::bindings::Array> {
    // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method): pybind11 finds it by name.
    bool load(handle source, bool convert) {
        bool loaded = false;
        scaling_regions::bindings::sleep_if_ended(
            [&] { loaded = pyobject_caster::load(source, convert); });
        return loaded;
    }
};

namespace scaling_regions::bindings {

using detail::Team;

/// In place of `source.cast<Array>()`, which does not go through the caster above.
inline Array to_array(py::handle source) {
    if (Array::check_(source)) return py::reinterpret_borrow<Array>(source);
    py::detail::make_caster<Array> caster;
    if (!caster.load(source, true)) throw py::type_error("an array of numbers is needed");
    return py::detail::cast_op<Array>(std::move(caster));
}

template <class T, int Flags>
std::vector<T> copy_of(const py::array_t<T, Flags>& array) {
    return {array.data(), array.data() + array.size()};
}

/// Hands the vector's memory to NumPy.
template <class T>
py::array_t<T> to_numpy(std::vector<T> values) {
    auto owned = std::make_unique<std::vector<T>>(std::move(values));
    const py::capsule owner(owned.get(), [](void* vector) {
        const std::unique_ptr<std::vector<T>> freed(static_cast<std::vector<T>*>(vector));
    });
    const auto* vector = owned.release();
    return py::array_t<T>(static_cast<py::ssize_t>(vector->size()), vector->data(), owner);
}

/// A pair of code and words for each.
inline py::list to_python(const detail::Notes& notes) {
    py::list pairs;
    for (const detail::Note& each : notes) pairs.append(py::make_tuple(each.code, each.words));
    return pairs;
}

/// Runs Python's signal handlers, then `report`, which may be None and must outlive the result.
/// Call the result on this thread, within a `ReleasedGil`.
inline Progress interruptible(py::handle report) {
    PyThreadState* thread = PyGILState_GetThisThreadState();
    const int was_running = Py_IsInitialized();
    return [report, thread, was_running](double fraction) {
        if (Py_IsInitialized() != was_running) return false;  // a daemon thread at exit
        const RetakenGil gil(thread);
        run_signal_handlers();
        if (!report.is_none()) call_python(report, fraction);
        return true;
    };
}

/// Returns what `body(team)` does.
template <class Body>
auto without_gil(int threads, py::handle report, Body body) {
    Progress progress = interruptible(report);
    const ReleasedGil released;
    detail::Team team(detail::resolve_threads(threads), std::move(progress));
    decltype(body(team)) result{};
    team.run([&] { result = body(team); });
    return result;
}

void bind_fit(py::module_& module);
void bind_models(py::module_& module);
void bind_dynamics(py::module_& module);
void bind_text(py::module_& module);

}  // namespace scaling_regions::bindings
