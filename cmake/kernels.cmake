set(SINEW_WIDEST avx512 CACHE STRING "The widest kernels to build for the CPU: scalar, simd128, avx2 or avx512")
set(SINEW_CPU_TARGETS scalar simd128)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND SINEW_CPU_TARGETS avx2 avx512)
endif()
while(SINEW_WIDEST IN_LIST SINEW_CPU_TARGETS AND NOT SINEW_CPU_TARGETS MATCHES "${SINEW_WIDEST}$")
  list(POP_BACK SINEW_CPU_TARGETS)
endwhile()
list(GET SINEW_CPU_TARGETS -1 SINEW_WIDEST)

# Holds all kernels for the `cuda` target, because nvcc reads the standard headers anew for every generation of GPU.
set(SINEW_CUDA_KERNELS "${PROJECT_BINARY_DIR}/generated/cuda_kernels")

# Compiles the same kernel files once for each target in exec/device.h, and adds them all to a library.
function(sinew_add_kernels library)
  set(flags_scalar -fno-tree-vectorize -fno-tree-slp-vectorize)
  set(flags_avx2 -mavx2 -mfma)
  # GCC 12 warns of the registers that its own AVX-512 header leaves undefined on purpose.
  set(flags_avx512 -mavx512f -mavx512dq -mfma -Wno-maybe-uninitialized -Wno-uninitialized)
  # GCC copies structures 16 bytes at a time, and a wider load of what was just copied then stalls.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND NOT SINEW_LINT)
    # It also clears them with a string instruction that is slow to start.
    set(in_registers --param=sra-max-scalarization-size-Ospeed=4096 -mstringop-strategy=vector_loop)
    list(APPEND flags_avx2 -mmove-max=256 -mstore-max=256 ${in_registers})
    list(APPEND flags_avx512 -mmove-max=512 -mstore-max=512 ${in_registers})
  endif()

  # The baseline comes first, so that it supplies any inline function that the targets have in common.
  foreach(target IN LISTS SINEW_CPU_TARGETS)
    add_library(kernels_${target} OBJECT ${ARGN})
    target_link_libraries(kernels_${target} PRIVATE sinew_headers xsimd)
    target_compile_definitions(kernels_${target} PRIVATE SINEW_TARGET=${target})
    target_compile_options(kernels_${target} PRIVATE -fno-math-errno -ffp-contract=fast ${flags_${target}} ${SINEW_KERNEL_CHECKS})
    target_sources(${library} PRIVATE $<TARGET_OBJECTS:kernels_${target}>)
  endforeach()

  list(TRANSFORM ARGN REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE includes)
  string(JOIN "" includes ${includes})
  foreach(extension cu cpp)
    file(CONFIGURE OUTPUT "${SINEW_CUDA_KERNELS}.${extension}" CONTENT "#define SINEW_TARGET cuda\n${includes}")
  endforeach()
  if(SINEW_WITH_CUDA)
    set(cuda_sources exec/cuda_api.cu "${SINEW_CUDA_KERNELS}.cu")
    set_source_files_properties("${SINEW_CUDA_KERNELS}.cu" PROPERTIES COMPILE_OPTIONS --threads=0)
  else()
    set(cuda_sources exec/no_cuda.cpp "${SINEW_CUDA_KERNELS}.cpp")
    target_include_directories(${library} SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
  endif()
  # Each stays an object of its own, so that tests/cuda_double can take its place.
  set_source_files_properties(${cuda_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${library} PRIVATE ${cuda_sources})
endfunction()
