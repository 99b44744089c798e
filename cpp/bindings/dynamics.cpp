#include "convert.hpp"
#include "dynamics/boxes.hpp"
#include "dynamics/neighbours.hpp"
#include "dynamics/orbits.hpp"
#include "dynamics/pairs.hpp"
#include "dynamics/stretching.hpp"

namespace scaling_regions::bindings {

namespace {

using Strided = py::array_t<double>;
using Times = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

detail::Cloud cloud_of(const Strided& points) {
    constexpr auto item = static_cast<py::ssize_t>(sizeof(double));
    return {points.data(), static_cast<std::size_t>(points.shape(0)),
            static_cast<std::size_t>(points.shape(1)), points.strides(0) / item,
            points.strides(1) / item};
}

detail::PairQuery pair_query(const Strided& points, const Times& times, std::int64_t theiler,
                             const Array& radii, const Times& blocks) {
    return {cloud_of(points), copy_of(times), theiler, copy_of(radii), copy_of(blocks)};
}

template <class T>
auto as_field(const T& given) {
    if constexpr (std::is_base_of_v<py::array, T>) {
        return copy_of(given);
    } else {
        return given;
    }
}

/// Python passes the query's fields in order, and then the threads and the report.
template <class... Fields, class Query>
void bind_query(py::module_& module, const char* name,
                std::vector<double> (*run)(const Query&, Team&)) {
    module.def(name, [run](const Fields&... fields, int threads, py::handle report) {
        const Query query{as_field(fields)...};
        return to_numpy(without_gil(threads, report, [&](Team& team) { return run(query, team); }));
    });
}

}  // namespace

void bind_dynamics(py::module_& module) {
    using std::int64_t;
    using std::size_t;
    py::class_<detail::PairQuery>(module, "Pairs")
        .def(py::init(&pair_query), py::keep_alive<1, 2>(), py::arg().noconvert(), py::arg(),
             py::arg(), py::arg(), py::arg())
        .def("count_all",
             [](const detail::PairQuery& query, size_t lowest, int threads, py::handle report) {
                 return to_numpy(without_gil(threads, report, [&](Team& team) {
                     return count_pairs(query, lowest, team);
                 }));
             })
        .def("count_close", [](const detail::PairQuery& query,
                               const std::vector<std::pair<size_t, size_t>>& wanted, int threads,
                               py::handle report) {
            return without_gil(threads, report,
                               [&](Team& team) { return count_close_pairs(query, wanted, team); });
        });
    module.def("count_boxes", [](const Strided& points, const Array& sizes, int threads,
                                 py::handle report) {
        return to_numpy(without_gil(threads, report,
                                    [cloud = cloud_of(points), sizes = copy_of(sizes)](Team& team) {
                                        return count_boxes(cloud, sizes, team);
                                    }));
    });
    bind_query<Array, Times, Times, std::vector<size_t>, Array, size_t, int64_t, size_t>(
        module, "stretching", detail::measure_stretching);
    bind_query<Array, Times, Array, size_t, size_t, int64_t, size_t, size_t, bool>(
        module, "follow_neighbours", detail::follow_neighbours);
    bind_query<std::string, Array, Array, double, size_t, size_t>(module, "orbit", detail::orbit);
}

}  // namespace scaling_regions::bindings
