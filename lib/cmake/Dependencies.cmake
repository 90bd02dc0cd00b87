# Finds what the library needs, both for its build and for find_package(balfem).
# Boost.Multiprecision is header-only, so its folder is all that is looked for.
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
find_path(BALFEM_BOOST_INCLUDE_DIR boost/multiprecision/number.hpp REQUIRED
  HINTS ${BOOST_ROOT} ENV BOOST_ROOT PATH_SUFFIXES include)
find_path(BALFEM_MPFR_INCLUDE_DIR mpfr.h REQUIRED)
find_path(BALFEM_FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
find_library(BALFEM_GMP_LIBRARY gmp REQUIRED)
find_library(BALFEM_MPFR_LIBRARY mpfr REQUIRED)
find_library(BALFEM_FLINT_LIBRARY flint REQUIRED)

if(NOT TARGET balfem::dependencies)
  add_library(balfem::dependencies INTERFACE IMPORTED GLOBAL)
  get_target_property(balfem_eigen Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(balfem::dependencies INTERFACE
    ${BALFEM_BOOST_INCLUDE_DIR} ${BALFEM_MPFR_INCLUDE_DIR} ${BALFEM_FLINT_INCLUDE_DIR}
    ${balfem_eigen})
  if(EXISTS ${BALFEM_FLINT_INCLUDE_DIR}/flint/arb.h)
    target_compile_definitions(balfem::dependencies INTERFACE BALFEM_ARB_IN_FLINT)
  else()
    find_library(BALFEM_ARB_LIBRARY NAMES flint-arb arb REQUIRED)
    target_link_libraries(balfem::dependencies INTERFACE ${BALFEM_ARB_LIBRARY})
  endif()
  target_link_libraries(balfem::dependencies INTERFACE
    ${BALFEM_FLINT_LIBRARY} ${BALFEM_MPFR_LIBRARY} ${BALFEM_GMP_LIBRARY} ${CMAKE_THREAD_LIBS_INIT})

  # quadmath.h lives among GCC's own headers, where Clang does not look.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-libgcc-file-name
    OUTPUT_VARIABLE balfem_libgcc OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  get_filename_component(balfem_libgcc "${balfem_libgcc}" DIRECTORY)
  find_path(BALFEM_QUADMATH_INCLUDE_DIR quadmath.h HINTS ${balfem_libgcc}/include)
  if(BALFEM_QUADMATH_INCLUDE_DIR)
    target_compile_options(balfem::dependencies INTERFACE
      $<$<COMPILE_LANGUAGE:CXX>:-idirafter${BALFEM_QUADMATH_INCLUDE_DIR}>)
  endif()
endif()
