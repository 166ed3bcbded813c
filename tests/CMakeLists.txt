find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(sinew_tests ${sources})
target_link_libraries(sinew_tests PRIVATE sinew_session Eigen3::Eigen draco::draco TBB::tbb GTest::gtest_main)
target_compile_definitions(sinew_tests PRIVATE SINEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Most of a test file's compile time goes on the headers that they all share.
set_target_properties(sinew_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 7)
target_compile_options(sinew_tests PRIVATE -O1)
gtest_discover_tests(sinew_tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)

# The stand-in for a GPU reserves address space behind a sanitizer's back.
if(SINEW_WITH_CUDA AND NOT SINEW_SANITIZE)
  add_subdirectory(ptx)
else()
  add_test(NAME Ptx COMMAND bash -c "echo 'This build has no CUDA, or has a sanitizer, so no PTX is run.'; exit 77")
  set_tests_properties(Ptx PROPERTIES SKIP_RETURN_CODE 77)
endif()

if(SINEW_SANITIZE MATCHES fuzzer OR SINEW_LINT)
  add_executable(sinew_fuzz fuzz_readers.cpp)
  target_link_libraries(sinew_fuzz PRIVATE sinew_core ZLIB::ZLIB)
  target_link_options(sinew_fuzz PRIVATE -fsanitize=fuzzer)
  target_compile_definitions(sinew_fuzz PRIVATE SINEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
elseif(SINEW_SANITIZE MATCHES thread)
  add_executable(sinew_thread_tests hand_over_test.cpp)
  target_link_libraries(sinew_thread_tests PRIVATE sinew_session GTest::gtest_main)
endif()

add_test(NAME Durability COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/durability_test.sh" $<TARGET_FILE:sinew>)
add_test(NAME CommandLine COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/command_line_test.sh" $<TARGET_FILE:sinew>)
set(in_window xvfb-run --auto-servernum --server-args "-screen 0 1000x700x24" bash)
add_test(NAME Window COMMAND ${in_window} "${CMAKE_CURRENT_SOURCE_DIR}/window_test.sh" $<TARGET_FILE:sinew>)
add_test(NAME WindowEditing COMMAND ${in_window} "${CMAKE_CURRENT_SOURCE_DIR}/editing_test.sh" $<TARGET_FILE:sinew>)
add_test(NAME WindowFitting COMMAND ${in_window} "${CMAKE_CURRENT_SOURCE_DIR}/fitting_test.sh" $<TARGET_FILE:sinew> "${PROJECT_SOURCE_DIR}/.venv/bin/python")
add_test(NAME Exports COMMAND "${PROJECT_SOURCE_DIR}/.venv/bin/python" "${CMAKE_CURRENT_SOURCE_DIR}/exports_test.py" $<TARGET_FILE:sinew>)
if(SINEW_PYTHON)
  add_test(NAME Python COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/python_test.sh" $<TARGET_FILE:sinew> "${PROJECT_SOURCE_DIR}/.venv/bin/python")
endif()
add_test(NAME Layers COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/layers_test.sh")
add_test(NAME OldLibraries COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/old_library_test.sh" $<TARGET_FILE:sinew>)
add_test(NAME Install COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh" $<TARGET_FILE:sinew> "${PROJECT_BINARY_DIR}")

# The longest tests start first, so that none is left to run alone.
set_tests_properties(Install Exports PROPERTIES COST 50)
set_tests_properties(CommandLine Window WindowEditing WindowFitting PROPERTIES RUN_SERIAL ON)
# Mesa does not free all that it takes, and is unloaded before a sanitizer could tell its leaks from ours.
set_tests_properties(CommandLine Window WindowEditing WindowFitting Exports PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
