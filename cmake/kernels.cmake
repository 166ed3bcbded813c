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
  set(targets scalar simd128)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND targets avx2 avx512)
  endif()

  # The baseline comes first, so that it supplies any inline function that the targets have in common.
  foreach(target IN LISTS targets)
    add_library(kernels_${target} OBJECT ${ARGN})
    target_link_libraries(kernels_${target} PRIVATE sinew_headers xsimd)
    target_compile_definitions(kernels_${target} PRIVATE SINEW_TARGET=${target})
    target_compile_options(kernels_${target} PRIVATE -fno-math-errno -ffp-contract=fast ${flags_${target}})
    target_sources(${library} PRIVATE $<TARGET_OBJECTS:kernels_${target}>)
  endforeach()

  if(SINEW_WITH_CUDA)
    # As one file, because nvcc reads the standard headers anew for every generation of GPU.
    list(TRANSFORM ARGN REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE includes)
    string(JOIN "" includes ${includes})
    file(CONFIGURE OUTPUT kernels.cu CONTENT "#define SINEW_TARGET cuda\n${includes}")
    set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/kernels.cu" PROPERTIES COMPILE_OPTIONS --threads=0)
    target_sources(${library} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/kernels.cu")
  endif()
endfunction()
