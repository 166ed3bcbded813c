# Programs written for release 0.1 include headers by paths that have since moved. Each of those paths is kept as a
# generated header that includes all of the library.
set(former_paths
  io/checkpoint_file.h io/load.h io/recording.h scene/parse_scene.h scene/self_test.h scene/simulation.h
  base/disjoint_sets.h base/error.h body/body.h body/broken_surface.h body/weight_function.h exec/archive.h exec/device.h
  geometry/bounds.h geometry/cloud.h geometry/keyframes.h geometry/mesh.h io/image.h io/run_folder.h material/basis.h
  material/settings.h math/mat.h math/pose.h math/vec.h scene/description.h scene/snapshot.h solver/settings.h
  solver/stepper.h solver/totals.h)

# These define two more types that a Body hands out: Material, and DisjointSets::Labels.
file(GLOB handed_out RELATIVE "${PROJECT_SOURCE_DIR}/src" CONFIGURE_DEPENDS src/material/*.h)
list(APPEND handed_out geometry/disjoint_sets.h math/lanes.h math/svd.h)

set(former "${PROJECT_BINARY_DIR}/generated/former_headers")
set(installed "${CMAKE_INSTALL_INCLUDEDIR}/sinew")
foreach(path IN LISTS former_paths)
  file(CONFIGURE OUTPUT "${former}/${path}" CONTENT [[
// This path is kept for programs written for release 0.1. New ones include "sinew/sinew.h".
#include "geometry/disjoint_sets.h"
#include "material/material.h"
#include "sinew/sinew.h"
]])
endforeach()
install(DIRECTORY "${former}/" DESTINATION "${installed}")
foreach(path IN LISTS handed_out)
  get_filename_component(folder "${path}" DIRECTORY)
  install(FILES "src/${path}" DESTINATION "${installed}/${folder}")
endforeach()

# In the build tree src/ comes first, so that a real header is never hidden by a generated one of the same path.
target_include_directories(sinew_headers INTERFACE "$<BUILD_INTERFACE:${former}>" "$<INSTALL_INTERFACE:${installed}>")
