# The real CUDA back end, built by the host compiler against include/. Linked first, it takes the place of the library's.
find_package(Boost REQUIRED COMPONENTS context)

add_library(as_if_nvcc INTERFACE)
target_include_directories(as_if_nvcc BEFORE INTERFACE include)
target_compile_options(as_if_nvcc INTERFACE -O1 -D__CUDACC__ -D__CUDA_ARCH__=750 "SHELL:-include cuda_runtime.h")
target_link_libraries(as_if_nvcc INTERFACE sinew_headers)

add_library(kernels_double OBJECT "${SINEW_CUDA_KERNELS}.cpp")
add_library(double_callers OBJECT real_calls.cpp seeded_faults_test.cpp)
target_link_libraries(kernels_double PRIVATE as_if_nvcc)
target_link_libraries(double_callers PRIVATE as_if_nvcc GTest::gtest)

add_executable(sinew_cuda_tests memory.cpp runtime.cpp threads.cpp cuda_path_test.cpp)
target_include_directories(sinew_cuda_tests PRIVATE include ..)
target_compile_options(sinew_cuda_tests PRIVATE -O1)
target_link_libraries(sinew_cuda_tests PRIVATE kernels_double double_callers sinew_core Boost::context GTest::gtest_main)
gtest_discover_tests(sinew_cuda_tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)
