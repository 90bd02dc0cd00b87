find_library(BOOST_TEST_LIBRARY boost_unit_test_framework REQUIRED HINTS ${BOOST_ROOT}/lib)

add_library(textbook STATIC support/textbook.cpp)
target_include_directories(textbook PUBLIC .)
target_link_libraries(textbook PUBLIC balfem)
# Eigen's own code sets these off in GCC's optimiser.
target_compile_options(textbook PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

# Each file is one Boost.Test suite of the same name, and one CTest test.
file(GLOB suites CONFIGURE_DEPENDS lib/*.cpp verify/*.cpp)
set(BALFEM_TEST_SUITES "." CACHE STRING "Build only the suites whose files match this")
list(FILTER suites INCLUDE REGEX "${BALFEM_TEST_SUITES}")
add_executable(balfem_tests support/main.cpp ${suites})
target_compile_definitions(balfem_tests PRIVATE
  BOOST_TEST_DYN_LINK BALFEM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(balfem_tests PRIVATE $<$<NOT:$<BOOL:${BALFEM_SANITIZE}>>:-O1>)
target_include_directories(balfem_tests PRIVATE ${PROJECT_SOURCE_DIR}/verify/src)
target_link_libraries(balfem_tests PRIVATE textbook balfem_cli ${BOOST_TEST_LIBRARY})
balfem_compile_by_folder(balfem_tests)
foreach(file IN LISTS suites)
  get_filename_component(suite ${file} NAME_WE)
  add_test(NAME ${suite} COMMAND balfem_tests --run_test=${suite}_suite --report_level=short)
  if(suite MATCHES "^(claims|estimates|random_problems)$")
    set_tests_properties(${suite} PROPERTIES COST 100)
  endif()
endforeach()

if(BALFEM_SANITIZE)
  target_compile_options(balfem PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(balfem_verify PRIVATE -fsanitize=fuzzer-no-link)
  add_executable(fuzz_parsers fuzz/parsers.cpp)
  target_link_libraries(fuzz_parsers PRIVATE balfem_cli -fsanitize=fuzzer)
  return()
endif()

# Compiled in every build, so that the compiler and the linter see it.
add_library(fuzz_parsers OBJECT fuzz/parsers.cpp)
target_link_libraries(fuzz_parsers PRIVATE balfem_cli)

foreach(example first_program certified_reference regression_test check_estimate)
  add_executable(${example} ${PROJECT_SOURCE_DIR}/docs/examples/${example}.cpp)
  target_link_libraries(${example} PRIVATE balfem)
  add_test(NAME example_${example} COMMAND ${example})
endforeach()
target_link_libraries(check_estimate PRIVATE balfem::verify)
target_compile_definitions(regression_test PRIVATE BOOST_TEST_DYN_LINK)
target_link_libraries(regression_test PRIVATE ${BOOST_TEST_LIBRARY})
set_tests_properties(example_first_program PROPERTIES
  PASS_REGULAR_EXPRESSION "balanced error 5.19287e-01")
set_tests_properties(example_certified_reference PROPERTIES
  PASS_REGULAR_EXPRESSION "4.74041964878436113071981182744e-01")

add_executable(own_scalar package/own_scalar.cpp)
target_link_libraries(own_scalar PRIVATE balfem)
target_compile_options(own_scalar PRIVATE -O0)
add_test(NAME own_scalar COMMAND own_scalar)

find_library(LAPACK_LIBRARY lapack)
if(LAPACK_LIBRARY)
  add_executable(bench_solver bench/solver.cpp)
  target_link_libraries(bench_solver PRIVATE textbook ${LAPACK_LIBRARY})
  add_executable(hermite_peer bench/hermite_peer.cpp)
  target_compile_features(hermite_peer PRIVATE cxx_std_20)
  target_link_libraries(hermite_peer PRIVATE ${LAPACK_LIBRARY})
endif()
add_executable(taylor_peer bench/taylor_peer.cpp)
target_link_libraries(taylor_peer PRIVATE balfem::dependencies)
target_link_options(taylor_peer PRIVATE -Wl,--as-needed)
target_compile_features(taylor_peer PRIVATE cxx_std_20)

add_test(NAME process_journal COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/process/journal.sh
  $<TARGET_FILE:balfem_program>)
add_test(NAME process_outputs COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/process/outputs.sh
  $<TARGET_FILE:balfem_program>)
add_test(NAME process_tutorials COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/process/tutorials.sh
  $<TARGET_FILE:balfem_program> ${PROJECT_SOURCE_DIR})
find_package(MPI COMPONENTS C)
if(MPI_FOUND)
  balfem_add_program(balfem_mpi ON)
  add_test(NAME process_mpi COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/process/mpi.sh
    $<TARGET_FILE:balfem_mpi> ${MPIEXEC_EXECUTABLE})
endif()

foreach(way install fetch deb)
  add_test(NAME package_${way} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh
    ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(package_${way} PROPERTIES
    LABELS package RESOURCE_LOCK manifest SKIP_RETURN_CODE 77 COST 50)
endforeach()

if(BALFEM_BUILD_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  foreach(way folder git wheel)
    add_test(NAME python_${way} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/python/install.sh
      ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${Python_EXECUTABLE})
  endforeach()
  set_tests_properties(python_folder PROPERTIES COST 50)
endif()

if(MPI_FOUND AND BALFEM_BUILD_PYTHON)
  add_subdirectory(lint)
endif()
