# Builds text files into a target, so that the program finds them from any directory.
# `#include "embedded/PATH.inc"` gives the file at PATH as a string literal.
function(sinew_embed target)
  foreach(file IN LISTS ARGN)
    file(READ "${PROJECT_SOURCE_DIR}/${file}" text)
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/embedded/${file}.inc" CONTENT "R\"sinew(@text@)sinew\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${file}")
  endforeach()
  target_include_directories(${target} PRIVATE "${PROJECT_BINARY_DIR}/generated")
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Wno-overlength-strings>)
endfunction()
