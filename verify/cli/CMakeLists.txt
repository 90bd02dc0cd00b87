find_package(CLI11 REQUIRED)

# The work is done in the libraries, so the program itself is only built to compile soon.
add_compile_options($<$<CONFIG:Release>:-O1>)

# All of the program but main(), so that the tests can call it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(balfem_cli STATIC ${sources})
target_include_directories(balfem_cli PUBLIC ..)
target_link_libraries(balfem_cli PUBLIC balfem::verify PRIVATE CLI11::CLI11)
balfem_compile_by_folder(balfem_cli)

function(balfem_add_program target with_mpi)
  add_executable(${target} ${PROJECT_SOURCE_DIR}/verify/cli/main.cpp)
  target_link_libraries(${target} PRIVATE balfem_cli)
  if(with_mpi)
    find_package(MPI REQUIRED COMPONENTS C)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/verify/cli/mpi/mpi_cluster.cpp)
    target_compile_definitions(${target} PRIVATE BALFEM_WITH_MPI)
    target_link_libraries(${target} PRIVATE MPI::MPI_C)
  endif()
endfunction()

balfem_add_program(balfem_program ${BALFEM_MPI})
set_target_properties(balfem_program PROPERTIES
  OUTPUT_NAME balfem RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS balfem_program)
