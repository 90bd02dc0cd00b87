include(cmake/VerifyDependencies.cmake)
if(NOT balfem_verify_dependencies_found)
  message(FATAL_ERROR "The verifier needs fmt, nlohmann JSON, oneTBB and toml++")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(balfem_verify STATIC ${sources})
add_library(balfem::verify ALIAS balfem_verify)
target_include_directories(balfem_verify PRIVATE src PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(balfem_verify
  PUBLIC balfem fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE TBB::tbb tomlplusplus::tomlplusplus)
set_target_properties(balfem_verify PROPERTIES EXPORT_NAME verify POSITION_INDEPENDENT_CODE ON)
balfem_compile_by_folder(balfem_verify)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/balfem)
install(TARGETS balfem_verify EXPORT balfemVerifyTargets)
install(DIRECTORY include/balfem TYPE INCLUDE)
install(EXPORT balfemVerifyTargets NAMESPACE balfem:: DESTINATION ${package_folder})
install(FILES cmake/VerifyDependencies.cmake DESTINATION ${package_folder})

if(BALFEM_BUILD_PROGRAM OR BALFEM_BUILD_TESTS)
  add_subdirectory(cli)
endif()
if(BALFEM_BUILD_PYTHON)
  add_subdirectory(python)
endif()
