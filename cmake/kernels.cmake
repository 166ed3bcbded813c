set(SINEW_WIDEST avx512 CACHE STRING "The widest kernels to build for the CPU: scalar, simd128, avx2 or avx512")
set(SINEW_ALL_CPU_TARGETS scalar simd128 avx2 avx512)

# Sets SINEW_CPU_TARGETS. The scalar reference is always among them, because every other back end is checked against it.
function(sinew_choose_cpu_targets)
  set(targets scalar simd128)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND targets avx2 avx512)
  endif()
  if(SINEW_NATIVE AND avx2 IN_LIST targets AND NOT CMAKE_CROSSCOMPILING)
    execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -march=native -dM -E -x c++ /dev/null OUTPUT_VARIABLE features)
    if(NOT (features MATCHES __AVX2__ AND features MATCHES __FMA__))
      list(REMOVE_ITEM targets avx2 avx512)
    elseif(NOT (features MATCHES __AVX512CD__ AND features MATCHES __AVX512DQ__))
      list(REMOVE_ITEM targets avx512)
    endif()
  endif()
  while(SINEW_WIDEST IN_LIST targets AND NOT targets MATCHES "${SINEW_WIDEST}$")
    list(POP_BACK targets)
  endwhile()
  if(SINEW_NATIVE)
    list(GET targets -1 widest)
    set(targets scalar ${widest})
    list(REMOVE_DUPLICATES targets)
  endif()
  message(STATUS "Sinew: building kernels for ${targets}")
  set(SINEW_CPU_TARGETS ${targets} PARENT_SCOPE)
endfunction()
sinew_choose_cpu_targets()

# Holds all kernels for the `cuda` target, because nvcc reads the standard headers anew for every generation of GPU.
set(SINEW_CUDA_KERNELS "${PROJECT_BINARY_DIR}/generated/cuda_kernels")

# Compiles the same kernel files once for each target in exec/device.h, and adds them all to a library.
function(sinew_add_kernels library)
  set(flags_scalar -fno-tree-vectorize -fno-tree-slp-vectorize)
  # The few processors that have AVX2 but no prefetch for writing take that instruction for a no-op.
  set(flags_avx2 -mavx2 -mfma -mprfchw)
  # GCC 12 warns of the registers that its own AVX-512 header leaves undefined on purpose.
  set(flags_avx512 -mavx512f -mavx512cd -mavx512dq -mfma -mprfchw -Wno-maybe-uninitialized -Wno-uninitialized)
  # GCC copies structures 16 bytes at a time, and a wider load of what was just copied then stalls.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND NOT SINEW_LINT)
    # It also clears them with a string instruction that is slow to start.
    set(in_registers --param=sra-max-scalarization-size-Ospeed=4096 -mstringop-strategy=vector_loop)
    list(APPEND flags_avx2 -mmove-max=256 -mstore-max=256 ${in_registers})
    # With only sixteen registers, the order of GCC's instructions would spill the sums of a loop over bonds.
    list(APPEND flags_avx2 -fschedule-insns -fsched-pressure)
    list(APPEND flags_avx512 -mmove-max=512 -mstore-max=512 ${in_registers})
  endif()

  # The baseline comes first, so that it supplies any inline function that the targets have in common.
  foreach(target IN LISTS SINEW_CPU_TARGETS)
    add_library(kernels_${target} OBJECT ${ARGN})
    # What GCC inlines, and so which products it fuses with sums, depends on all that is in a unit. With one unit for each
    # target, every way of building gives the same bits.
    set_target_properties(kernels_${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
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

  # Targets that are left out get launches that only fail. So no other file depends on the choice, and changing it
  # compiles only the kernels that are new.
  set(left_out "")
  foreach(target IN LISTS SINEW_ALL_CPU_TARGETS)
    if(NOT target IN_LIST SINEW_CPU_TARGETS)
      string(APPEND left_out "#define SINEW_TARGET ${target}\n${includes}#undef SINEW_TARGET\n")
    endif()
  endforeach()
  list(TRANSFORM SINEW_CPU_TARGETS PREPEND "Target::" OUTPUT_VARIABLE built)
  list(JOIN built ", " built)
  set(targets_source "${PROJECT_BINARY_DIR}/generated/targets.cpp")
  configure_file(exec/targets.cpp.in "${targets_source}" @ONLY)

  if(SINEW_WITH_CUDA)
    file(GLOB cuda_sources CONFIGURE_DEPENDS exec/cuda/*.cpp exec/cuda/*.cu)
    list(APPEND cuda_sources "${SINEW_CUDA_KERNELS}.cu")
    target_include_directories(${library} SYSTEM PRIVATE ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
    set_source_files_properties("${SINEW_CUDA_KERNELS}.cu" PROPERTIES COMPILE_OPTIONS --threads=0)
  else()
    set(cuda_sources exec/no_cuda.cpp "${SINEW_CUDA_KERNELS}.cpp")
  endif()
  target_include_directories(${library} SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
  set_source_files_properties(${cuda_sources} "${targets_source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${library} PRIVATE ${cuda_sources} "${targets_source}")
endfunction()
