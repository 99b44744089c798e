# The Python extension.
set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
pybind11_add_module(_core NO_EXTRAS
  cpp/bindings/dynamics.cpp
  cpp/bindings/fit.cpp
  cpp/bindings/models.cpp
  cpp/bindings/module.cpp
  cpp/bindings/text.cpp
  cpp/src/text/scanner.cpp)
sr_configure(_core)
target_link_libraries(_core PRIVATE sr_dynamics)
install(TARGETS _core DESTINATION scaling_regions)
