set(SINEW_SANITIZE "" CACHE STRING "What to give -fsanitize, as scripts/sanitize does")
if(NOT SINEW_SANITIZE)
  return()
endif()

add_compile_options(-fsanitize=${SINEW_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -D_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=${SINEW_SANITIZE})
add_compile_definitions(SINEW_IS_SANITIZED)

# A kernel is one function with all else inlined. Checks on each use of `this` would make it too large to compile, and
# AddressSanitizer sees a bad pointer anyway.
set(SINEW_KERNEL_CHECKS -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
if(SINEW_SANITIZE MATCHES fuzzer)
  list(APPEND SINEW_KERNEL_CHECKS -fno-sanitize=fuzzer-no-link)
endif()
