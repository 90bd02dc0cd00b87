# All C++ files in a few units, which are never built. clang-tidy spends most of a small unit's time
# on the headers, so .ci/lint gives it these.
find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Python REQUIRED COMPONENTS Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# balfem_lint_unit(NAME PATTERN...), with patterns relative to the project's folder.
function(balfem_lint_unit name)
  set(files)
  foreach(pattern IN LISTS ARGN)
    file(GLOB matches CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${pattern})
    list(APPEND files ${matches})
  endforeach()
  add_library(lint_${name} OBJECT EXCLUDE_FROM_ALL ${files})
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP UnifiedSource_${name})
  set_target_properties(lint_${name} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID BALFEM_FILE_ID)
  target_compile_definitions(lint_${name} PRIVATE main=BALFEM_FILE_ID BOOST_TEST_DYN_LINK
    BALFEM_WITH_MPI BALFEM_VERSION="" BALFEM_SOURCE_DIR="")
  target_compile_options(lint_${name} PRIVATE -Wno-return-type)
  target_include_directories(lint_${name} PRIVATE
    .. ${PROJECT_SOURCE_DIR}/lib/src ${PROJECT_SOURCE_DIR}/verify/src)
  target_link_libraries(lint_${name} PRIVATE
    balfem_cli CLI11::CLI11 MPI::MPI_C pybind11::module tomlplusplus::tomlplusplus)
endfunction()

balfem_lint_unit(certify lib/src/problem/*.cpp lib/src/certify/*/*.cpp
  lib/src/certify/proof/theorems/*.cpp)
balfem_lint_unit(fem lib/src/core/*.cpp lib/src/fem/*.cpp lib/src/fem/far/*.cpp
  lib/src/expression/*.cpp)
balfem_lint_unit(scalars lib/src/fem/scalars/*.cpp tests/package/*.cpp tests/support/textbook.cpp)
balfem_lint_unit(verifier verify/src/*/*.cpp)
balfem_lint_unit(programs verify/python/native/*.cpp verify/cli/*.cpp verify/cli/mpi/*.cpp
  docs/examples/*.cpp tests/bench/*.cpp tests/fuzz/*.cpp)
balfem_lint_unit(tests tests/support/main.cpp tests/lib/*.cpp tests/verify/*.cpp)
