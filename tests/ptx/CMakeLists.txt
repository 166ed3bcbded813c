# The library's own CUDA objects are linked against a stand-in for the runtime, which interprets the PTX of the same sources.
get_filename_component(toolkit_programs "${CMAKE_CUDA_COMPILER}" DIRECTORY)
find_program(SINEW_PTXAS ptxas HINTS "${toolkit_programs}" REQUIRED)
if(CMAKE_CUDA_HOST_COMPILER)
  set(host_compiler -ccbin "${CMAKE_CUDA_HOST_COMPILER}")
endif()

set(ptx_files "")
foreach(source "${SINEW_CUDA_KERNELS}.cu" "${PROJECT_SOURCE_DIR}/src/exec/cuda/steer.cu" "${CMAKE_CURRENT_SOURCE_DIR}/seeded_kernels.cu")
  get_filename_component(name "${source}" NAME_WE)
  set(ptx "${CMAKE_CURRENT_BINARY_DIR}/${name}.ptx")
  add_custom_command(OUTPUT "${ptx}" "${ptx}.log" DEPENDS "${source}" DEPFILE "${ptx}.d" VERBATIM
    COMMAND "${CMAKE_CUDA_COMPILER}" ${host_compiler} -std=c++20 -O3 -DNDEBUG ${SINEW_CUDA_FLAGS} -arch=sm_89 --ptx "${source}" -o "${ptx}"
      "-I${PROJECT_SOURCE_DIR}/include" "-I${PROJECT_SOURCE_DIR}/src" -MD -MF "${ptx}.d"
    COMMAND sh -c [["$0" -arch=sm_89 --verbose "$1" -o "$1.cubin" 2>"$1.log"]] "${SINEW_PTXAS}" "${ptx}")
  list(APPEND ptx_files "${ptx}")
endforeach()
add_custom_target(sinew_ptx DEPENDS ${ptx_files})
list(JOIN ptx_files ":" ptx_paths)

add_library(stand_in OBJECT accesses.cpp arithmetic.cpp decoder.cpp graphs.cpp interpreter.cpp joins.cpp memory.cpp module.cpp
  native_kernels.cpp races.cpp runtime.cpp stand_in.cpp warp_runner.cpp)
add_dependencies(stand_in sinew_ptx)
target_link_libraries(stand_in PUBLIC sinew_core)
target_include_directories(stand_in SYSTEM PUBLIC ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
target_compile_definitions(stand_in PRIVATE SINEW_PTX_FILES="${ptx_paths}" SINEW_KERNEL_LISTS="${SINEW_CUDA_KERNELS}.cpp"
  INTERFACE SINEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# It runs only where it is built, and a warp's lanes go several times faster as SIMD. Only PTX's own fma may be fused.
set_source_files_properties(arithmetic.cpp accesses.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-march=native;-ffp-contract=off;-fno-math-errno;-fno-trapping-math")
set_source_files_properties(native_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)

add_executable(sinew_gpu_model gpu_model.cpp)
target_link_libraries(sinew_gpu_model PRIVATE stand_in sinew_session CLI11::CLI11 nlohmann_json::nlohmann_json)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(sinew_cuda_tests ${sources} seeded_kernels.cu)
target_include_directories(sinew_cuda_tests PRIVATE ..)
target_link_libraries(sinew_cuda_tests PRIVATE stand_in sinew_session GTest::gtest_main)
set_target_properties(sinew_cuda_tests PROPERTIES UNITY_BUILD ON)
set_source_files_properties(seeded_kernels.cu PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(sinew_gpu_model PRIVATE -O1)
target_compile_options(sinew_cuda_tests PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O1>)
# Without the real runtime, a call that the stand-in lacks does not link.
set_target_properties(sinew_gpu_model sinew_cuda_tests PROPERTIES CUDA_RUNTIME_LIBRARY None)
gtest_discover_tests(sinew_cuda_tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)
