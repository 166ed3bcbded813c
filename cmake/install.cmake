# The program with its scenes, the simulation library with its CMake package, and a .deb of both.
include(CMakePackageConfigHelpers)

install(TARGETS sinew)
install(DIRECTORY scenes assets DESTINATION "${CMAKE_INSTALL_DATADIR}/sinew")
install(FILES "${PROJECT_BINARY_DIR}/scene.schema.json" DESTINATION "${CMAKE_INSTALL_DATADIR}/sinew")
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/sinew")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/sinew")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Sinew")
set_target_properties(sinew_core PROPERTIES EXPORT_NAME sinew)
set_target_properties(sinew_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS sinew_core sinew_headers EXPORT SinewTargets)
install(EXPORT SinewTargets NAMESPACE Sinew:: DESTINATION "${package_folder}")
install(DIRECTORY include/sinew DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
include(cmake/former_headers.cmake)
configure_file(cmake/SinewConfig.cmake.in SinewConfig.cmake @ONLY)
write_basic_package_version_file(SinewConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/SinewConfig.cmake" "${PROJECT_BINARY_DIR}/SinewConfigVersion.cmake"
  DESTINATION "${package_folder}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME sinew)
set(CPACK_PACKAGE_CONTACT "The Sinew project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Simulates soft solids and cloth with peridynamics, in real time")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, fonts-dejavu-core, libegl-mesa0, libgl1-mesa-dri, tetgen")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libassimp-dev, libdraco-dev, libeigen3-dev, libfmt-dev, libpugixml-dev, libstb-dev, libtbb-dev, libtinyobjloader-dev, nlohmann-json3-dev, zlib1g-dev")
# A package has to run on other machines, so the kernels that a build for this one lacks are built first.
set(CPACK_INSTALL_COMMANDS "\"${CMAKE_COMMAND}\" --build \"${PROJECT_BINARY_DIR}\" --target sinew")
if(SINEW_NATIVE)
  list(PREPEND CPACK_INSTALL_COMMANDS "\"${CMAKE_COMMAND}\" -DSINEW_NATIVE=OFF \"${PROJECT_BINARY_DIR}\"")
endif()
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
