cmake_minimum_required(VERSION 3.22)
project(balfem VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Balanced finite elements for thin cylindrical shells, in verified arithmetic")

option(BALFEM_BUILD_PROGRAM "Build the balfem program" ${PROJECT_IS_TOP_LEVEL})
option(BALFEM_BUILD_TESTS "Build the tests and examples, and offer the benchmarks" OFF)
option(BALFEM_MPI "Let the program share the rows of a study between MPI ranks" OFF)
option(BALFEM_WERROR "Treat warnings as errors" OFF)

include(GNUInstallDirs)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(PROJECT_IS_TOP_LEVEL)
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
endif()

# For this project's own targets; nothing here reaches those of a user.
set(CMAKE_CXX_EXTENSIONS ON)
add_compile_options(-Wall -Wextra -Wconversion -ffp-contract=off $<$<BOOL:${BALFEM_WERROR}>:-Werror>)

add_subdirectory(lib)
if(BALFEM_BUILD_PROGRAM)
  add_subdirectory(verify)
endif()
if(BALFEM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(lib/cmake/Package.cmake)
endif()
