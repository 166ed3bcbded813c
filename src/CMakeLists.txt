add_library(sinew_headers INTERFACE)
target_include_directories(sinew_headers INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${CMAKE_CURRENT_SOURCE_DIR}>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(sinew_headers INTERFACE cxx_std_20)

function(list_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE found RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# The simulation: everything up to io/, with no OpenGL in it.
list_sources(sources base exec geometry material model elastic loads contact fracture surface solver step scene io)
set(kernels ${sources})
list(FILTER sources EXCLUDE REGEX "/(kernels|no_cuda).cpp$|^exec/cuda/")
list(FILTER kernels INCLUDE REGEX "/kernels.cpp$")
add_library(sinew_core STATIC ${sources})
target_link_libraries(sinew_core
  PUBLIC sinew_headers fmt::fmt
  PRIVATE Eigen3::Eigen nlohmann_json::nlohmann_json PkgConfig::assimp draco::draco PkgConfig::pugixml PkgConfig::stb
    PkgConfig::tinyobjloader TBB::tbb Threads::Threads ZLIB::ZLIB ${CMAKE_DL_LIBS})
sinew_add_kernels(sinew_core ${kernels})
target_compile_definitions(sinew_core PRIVATE TINYOBJLOADER_USE_DOUBLE)
file(RELATIVE_PATH data_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/sinew")
file(RELATIVE_PATH source_from_build "${PROJECT_BINARY_DIR}" "${PROJECT_SOURCE_DIR}")
configure_file(io/places.h.in "${PROJECT_BINARY_DIR}/generated/sinew_core/places.h")
sinew_embed(sinew_core scenes/welcome.json scenes/gummy_bear.json scenes/drape.json scenes/rings.json scenes/skirt.json
  assets/bear.obj assets/ring.obj assets/figure.obj assets/skirt.obj)

list_sources(sources render)
add_library(sinew_render STATIC ${sources})
target_link_libraries(sinew_render PUBLIC sinew_core glad PRIVATE OpenGL::EGL PkgConfig::imgui)
sinew_embed(sinew_render shaders/common.glsl shaders/lighting.glsl shaders/lines.glsl shaders/occlusion.glsl
  shaders/particles.glsl shaders/plane.glsl shaders/surface.glsl)

# The viewer's open scene, its edits and its threads. They need no window, so tests can drive them.
list_sources(session viewer/session)
add_library(sinew_session STATIC ${session})
target_link_libraries(sinew_session PUBLIC sinew_core Threads::Threads)

list_sources(sources viewer cli)
list(REMOVE_ITEM sources ${session})
add_executable(sinew ${sources})
target_compile_definitions(sinew PRIVATE GLFW_INCLUDE_NONE SINEW_VERSION="${PROJECT_VERSION}")
target_link_libraries(sinew PRIVATE sinew_render sinew_session CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::imgui glfw ${CMAKE_DL_LIBS})
add_custom_command(TARGET sinew POST_BUILD COMMAND sinew schema > "${PROJECT_BINARY_DIR}/scene.schema.json" VERBATIM)
