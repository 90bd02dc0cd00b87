include(cmake/Dependencies.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(balfem STATIC ${sources})
add_library(balfem::balfem ALIAS balfem)
target_compile_features(balfem PUBLIC cxx_std_20)
target_include_directories(balfem PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(balfem PRIVATE src)
target_link_libraries(balfem PUBLIC balfem::dependencies)
target_compile_definitions(balfem PRIVATE BALFEM_VERSION="${PROJECT_VERSION}")
set_target_properties(balfem PROPERTIES POSITION_INDEPENDENT_CODE ON)

option(BALFEM_QUADMATH "Use libquadmath for Quad where it exists" ON)
if(BALFEM_QUADMATH AND BALFEM_QUADMATH_INCLUDE_DIR)
  target_compile_definitions(balfem PUBLIC BALFEM_HAVE_QUADMATH)
  target_link_libraries(balfem PUBLIC quadmath)
endif()

# Most of a file's compile time is Boost's headers, so the files of a folder are compiled as one,
# but for those in `scalars`, each of which is long enough.
# Clang's analyser enters the included sources only if that one's name has "UnifiedSource" in it.
function(balfem_compile_by_folder target)
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    get_filename_component(folder ${file} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    if(NOT folder STREQUAL "scalars")
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP UnifiedSource_${folder})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()
balfem_compile_by_folder(balfem)

# The solver's small blocks gain a quarter of its time in double by being unrolled.
set_source_files_properties(src/fem/scalars/double.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

# Eigen's sparse LU is there to be compared with, and is the slowest file to optimise.
set_source_files_properties(src/fem/scalars/sparse_lu.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/balfem)
write_basic_package_version_file(balfemConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS balfem EXPORT balfemTargets)
install(DIRECTORY include/balfem TYPE INCLUDE)
install(EXPORT balfemTargets NAMESPACE balfem:: DESTINATION ${package_folder})
install(FILES cmake/balfemConfig.cmake cmake/Dependencies.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/balfemConfigVersion.cmake DESTINATION ${package_folder})
