# Builds text files into a target, so that the program finds them from any directory.
# `#include "embedded/PATH.inc"` gives the file at PATH as a string literal, and `embedded/files.inc`
# lists {path, text} for them all.
function(sinew_embed target)
  set(folder "${PROJECT_BINARY_DIR}/generated/${target}")
  set(listing "")
  foreach(file IN LISTS ARGN)
    file(READ "${PROJECT_SOURCE_DIR}/${file}" text)
    file(CONFIGURE OUTPUT "${folder}/embedded/${file}.inc" CONTENT "R\"sinew(@text@)sinew\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${file}")
    string(APPEND listing "{\"${file}\",\n#include \"embedded/${file}.inc\"\n},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${folder}/embedded/files.inc" CONTENT "${listing}" @ONLY)
  target_include_directories(${target} PRIVATE "${folder}")
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Wno-overlength-strings>)
endfunction()
