# Makes curves for the Python package; no part of the installed library.
add_library(sr_dynamics STATIC
  cpp/src/dynamics/boxes.cpp
  cpp/src/dynamics/kd_tree.cpp
  cpp/src/dynamics/neighbours.cpp
  cpp/src/dynamics/orbits.cpp
  cpp/src/dynamics/pairs.cpp
  cpp/src/dynamics/stretching.cpp)
sr_configure(sr_dynamics)
sr_add_kernels(sr_dynamics cpp/src/dynamics/kernel.cpp)
target_link_libraries(sr_dynamics PUBLIC scaling_regions)
