# The module, and the `python` component: a whole package, with the program and its scenes inside it.
if(NOT Python_EXECUTABLE AND EXISTS "${PROJECT_SOURCE_DIR}/.venv/bin/python")
  set(Python_EXECUTABLE "${PROJECT_SOURCE_DIR}/.venv/bin/python" CACHE FILEPATH "scripts/setup has put nanobind there")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(sinew_python NB_SUPPRESS_WARNINGS bindings/engine.cpp bindings/module.cpp bindings/photographer.cpp)
# nanobind's own sources are not ours to lint, or to join into one file.
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF COMPILE_WARNING_AS_ERROR OFF)
set_target_properties(sinew_python PROPERTIES OUTPUT_NAME _core)
target_compile_definitions(sinew_python PRIVATE SINEW_VERSION="${PROJECT_VERSION}")
target_link_libraries(sinew_python PRIVATE sinew_render)
target_link_options(sinew_python PRIVATE LINKER:--exclude-libs,ALL)

set(in_package COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS sinew_python LIBRARY DESTINATION sinew ${in_package})
install(TARGETS sinew RUNTIME DESTINATION sinew/bin ${in_package})
install(DIRECTORY sinew/ DESTINATION sinew ${in_package} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ../scenes ../assets DESTINATION sinew/share/sinew ${in_package})
